groups:
  - name: boundless
    rules:
      - alert: BoundlessDown
        expr: absent(up{job="boundless"} == 1)
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: No replica answers.

      - alert: BoundlessReplicaDown
        expr: up{job="boundless"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      # The first half catches a replica's first 500, which starts a series and so is no increase.
      - alert: BoundlessInternalErrors
        expr: |
          sum by (instance) (boundless_http_request_duration_seconds_count{code="500"}
            unless boundless_http_request_duration_seconds_count{code="500"} offset 10m) > 0
          or sum by (instance) (increase(boundless_http_request_duration_seconds_count{code="500"}[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} answered 500, which is always a bug. Its log has the request id."

      - alert: BoundlessBatchItemErrors
        expr: increase(boundless_batch_item_failures_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} failed a batch item by its own fault. Its log has the request id."

      - alert: BoundlessQuotesShed
        expr: sum(rate(boundless_requests_shed_total{lane="quick"}[1m])) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Plain quotes are being refused. Add replicas.

      - alert: BoundlessHeavyWorkShed
        expr: sum by (lane) (rate(boundless_requests_shed_total{lane!="quick"}[2m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.lane }} lane has been refusing work for 10 minutes. Add replicas."

      - alert: BoundlessBuffersFull
        expr: rate(boundless_http_buffer_shed_total[2m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses bodies for lack of buffers. Raise -max-buffered or add replicas."

      - alert: BoundlessKeyRefused
        expr: sum by (key, reason) (rate(boundless_key_load_refusals_total[2m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.key }} has been refused for load ({{ $labels.reason }}) for 5 minutes. It asks for more than its share."

      - alert: BoundlessConnectionsFull
        expr: rate(boundless_connections_evicted_total[2m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} closes idle connections to make room. Its log names their addresses."

      - alert: BoundlessReloadFailed
        expr: boundless_reload_failed == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} kept its old keys and certificate. Its log says why."

      - alert: BoundlessQueueSlow
        expr: |
          histogram_quantile(0.9, sum by (lane, le) (rate(boundless_queue_wait_seconds_bucket[5m]))) > 3
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A tenth of the waits in the {{ $labels.lane }} lane are over 3 s."

      - alert: BoundlessDeadlinesMissed
        expr: |
          sum(rate(boundless_http_request_duration_seconds_count{code="504"}[5m]))
            / sum(rate(boundless_http_request_duration_seconds_count{route=~"/v1/.*"}[5m])) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 1% of requests pass their deadline.

      - alert: BoundlessTolerancesMissed
        expr: |
          sum(rate(boundless_tolerance_missed_total[15m]))
            / sum(rate(boundless_solve_duration_seconds_count[15m])) > 0.01
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Over 1% of prices stop at the work limit, short of their tolerance.

      - alert: BoundlessVersionsDiffer
        expr: count(count by (version, revision) (boundless_build_info)) > 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: A rollout is stuck, so one request may get different answers from different replicas.
