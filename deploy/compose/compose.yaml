# Two replicas behind HAProxy, watched by Prometheus and Grafana:
#   docker compose -f deploy/compose/compose.yaml up --build
# Every port is published on loopback only. Set API keys before you widen 8080.
name: boundless

x-replica: &replica
  build: ../..
  environment:
    BOUNDLESS_API_KEYS: ${BOUNDLESS_API_KEYS:-}
    BOUNDLESS_API_KEY_LABELS: ${BOUNDLESS_API_KEY_LABELS:-}
    # HAProxy alone, so that a client on a private network cannot name another address.
    BOUNDLESS_TRUSTED_PROXIES: 172.30.80.10
  cpus: 2
  mem_limit: 1g
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than the drain delay and the longest request together.
  stop_grace_period: 90s
  restart: unless-stopped

services:
  replica1: *replica
  replica2: *replica

  haproxy:
    image: haproxy:2.6
    ports: ["127.0.0.1:8080:8080"]
    networks:
      default: {ipv4_address: 172.30.80.10}
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    depends_on:
      replica1: {condition: service_healthy}
      replica2: {condition: service_healthy}
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      # Anyone who reaches the port may look, and there is no account to guess.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/boundless.json
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/boundless.yml:ro
      - ./grafana/provider.yml:/etc/grafana/provisioning/dashboards/boundless.yml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/boundless.json:ro
    restart: unless-stopped

networks:
  default:
    ipam:
      config: [{subnet: 172.30.80.0/24, ip_range: 172.30.80.128/25}]

volumes:
  prometheus:
