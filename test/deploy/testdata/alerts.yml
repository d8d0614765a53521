# For promtool test rules: each alert fires on the trouble that it is for.
rule_files: [../../../deploy/compose/alerts.yml]
evaluation_interval: 30s
tests:
  - name: a replica in every kind of trouble
    interval: 30s
    input_series:
      - {series: 'up{job="boundless",instance="a"}', values: 0x80}
      - {series: 'boundless_requests_shed_total{lane="quick"}', values: 0+1x80}
      - {series: 'boundless_requests_shed_total{lane="heavy"}', values: 0+1x80}
      - {series: 'boundless_http_buffer_shed_total{instance="a"}', values: 0+1x80}
      - {series: 'boundless_key_load_refusals_total{key="rates",reason="queue"}', values: 0+1x80}
      - {series: 'boundless_connections_evicted_total{instance="a"}', values: 0+1x80}
      - {series: 'boundless_reload_failed{instance="a"}', values: 1x80}
      - {series: 'boundless_batch_item_failures_total{instance="a"}', values: 0+1x80}
      - {series: 'boundless_queue_wait_seconds_bucket{lane="heavy",le="3"}', values: 0+1x80}
      - {series: 'boundless_queue_wait_seconds_bucket{lane="heavy",le="10"}', values: 0+2x80}
      - {series: 'boundless_queue_wait_seconds_bucket{lane="heavy",le="+Inf"}', values: 0+2x80}
      - {series: 'boundless_http_request_duration_seconds_count{route="/v1/price",code="200"}', values: 0+50x80}
      - {series: 'boundless_http_request_duration_seconds_count{route="/v1/price",code="504"}', values: 0+1x80}
      - {series: 'boundless_http_request_duration_seconds_count{route="/v1/price",code="500",instance="a"}', values: 0+1x80}
      - {series: boundless_solve_duration_seconds_count, values: 0+50x80}
      - {series: boundless_tolerance_missed_total, values: 0+1x80}
      - {series: 'boundless_build_info{version="1"}', values: 1x80}
      - {series: 'boundless_build_info{version="2"}', values: 1x80}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 35m
        exp_samples:
          - {labels: '{alertname="BoundlessDown"}', value: 1}
          - {labels: '{alertname="BoundlessReplicaDown"}', value: 1}
          - {labels: '{alertname="BoundlessInternalErrors"}', value: 1}
          - {labels: '{alertname="BoundlessBatchItemErrors"}', value: 1}
          - {labels: '{alertname="BoundlessQuotesShed"}', value: 1}
          - {labels: '{alertname="BoundlessHeavyWorkShed"}', value: 1}
          - {labels: '{alertname="BoundlessBuffersFull"}', value: 1}
          - {labels: '{alertname="BoundlessKeyRefused"}', value: 1}
          - {labels: '{alertname="BoundlessConnectionsFull"}', value: 1}
          - {labels: '{alertname="BoundlessReloadFailed"}', value: 1}
          - {labels: '{alertname="BoundlessQueueSlow"}', value: 1}
          - {labels: '{alertname="BoundlessDeadlinesMissed"}', value: 1}
          - {labels: '{alertname="BoundlessTolerancesMissed"}', value: 1}
          - {labels: '{alertname="BoundlessVersionsDiffer"}', value: 1}

  - name: the first 500, whose series is born at 1, fires and later clears
    interval: 30s
    input_series:
      - {series: 'boundless_http_request_duration_seconds_count{code="500",instance="a"}', values: _x10 1x60}
    promql_expr_test:
      - expr: count(ALERTS{alertname="BoundlessInternalErrors"})
        eval_time: 7m
        exp_samples: [{labels: "{}", value: 1}]
      - expr: count(ALERTS{alertname="BoundlessInternalErrors"})
        eval_time: 20m
        exp_samples: []
