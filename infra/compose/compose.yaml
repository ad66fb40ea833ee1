# docs/clusters.md says how to make the .env file that holds the passwords.
name: hullsweep

x-hullsweep: &hullsweep
  image: hullsweep:local
  # It is built here, and a registry's image of this name would be somebody else's.
  pull_policy: never
  environment: &services
    TEMPORAL_ADDRESS: temporal:7233
    TEMPORAL_NAMESPACE: hullsweep
    DATABASE_URL: postgres://hullsweep:${POSTGRES_PASSWORD:?}@postgres:5432/hullsweep
    HULLSWEEP_S3_URL: http://s3:9000/hullsweep
    AWS_ACCESS_KEY_ID: hullsweep
    AWS_SECRET_ACCESS_KEY: ${S3_SECRET:?}
  depends_on:
    postgres: { condition: service_healthy }
    s3: { condition: service_started }
    temporal-namespace: { condition: service_completed_successfully }

x-postgres: &postgres
  restart: unless-stopped
  shm_size: 256mb
  healthcheck:
    # Over TCP, because the server that sets up a new volume answers on the socket only.
    test: [CMD, pg_isready, --host=127.0.0.1]
    interval: 3s
    retries: 40

services:
  page:
    <<: *hullsweep
    build: { context: ../.., dockerfile: infra/docker/Dockerfile }
    command: [up, --slots=0, --page-host=0.0.0.0, --port=8080]
    environment:
      <<: *services
      HULLSWEEP_PAGE_TOKEN: ${PAGE_TOKEN:?}
    ports: ['127.0.0.1:8080:8080']
    restart: unless-stopped

  worker:
    <<: *hullsweep
    command: [worker, '--slots=${SLOTS:-1}']
    # On SIGTERM it finishes the runs in hand, so this should be above the longest time limit.
    stop_grace_period: ${DRAIN:-10m}
    restart: unless-stopped

  cli:
    <<: *hullsweep
    profiles: [cli]
    command: [status]
    user: ${STUDY_USER:-1000:1000}
    volumes: ['${STUDY:-../../examples}:/study']

  postgres:
    <<: *postgres
    image: postgres:18
    command: [postgres, -c, max_connections=1000, -c, jit=off]
    environment:
      POSTGRES_USER: hullsweep
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ['results:/var/lib/postgresql']

  s3:
    image: rclone/rclone:1.75.2
    command: [serve, s3, /data, --addr=:9000]
    environment:
      RCLONE_AUTH_KEY: '"hullsweep,${S3_SECRET:?}"'
      # Else a large sweep takes quadratic time to store.
      RCLONE_NO_UNICODE_NORMALIZATION: 'true'
    volumes: ['artifacts:/data']
    restart: unless-stopped

  temporal-postgres:
    <<: *postgres
    image: postgres:16
    command: [postgres, -c, max_connections=200]
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${TEMPORAL_POSTGRES_PASSWORD:?}
    volumes: ['histories:/var/lib/postgresql/data']

  temporal-schema:
    image: temporalio/admin-tools:1.30.1
    entrypoint: [/bin/sh, /temporal-setup.sh, schema]
    environment:
      SQL_PASSWORD: ${TEMPORAL_POSTGRES_PASSWORD:?}
    volumes: ['./temporal-setup.sh:/temporal-setup.sh:ro']
    depends_on:
      temporal-postgres: { condition: service_healthy }

  # It has no authentication, so its port is not published.
  temporal:
    image: temporalio/server:1.30.1
    environment:
      DB: postgres12
      DB_PORT: '5432'
      POSTGRES_SEEDS: temporal-postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${TEMPORAL_POSTGRES_PASSWORD:?}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/hullsweep.yaml
      TEMPORAL_VERSION_CHECK_DISABLED: '1'
      LOG_LEVEL: warn
    volumes: ['./temporal.yaml:/etc/temporal/hullsweep.yaml:ro']
    depends_on:
      temporal-schema: { condition: service_completed_successfully }
    restart: unless-stopped

  temporal-namespace:
    image: temporalio/admin-tools:1.30.1
    entrypoint: [/bin/sh, /temporal-setup.sh, namespace]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    volumes: ['./temporal-setup.sh:/temporal-setup.sh:ro']
    depends_on: [temporal]

  grafana-role:
    <<: *hullsweep
    command: [grafana, --role-only]
    environment:
      <<: *services
      HULLSWEEP_GRAFANA_PASSWORD: ${GRAFANA_READER_PASSWORD:?}

  grafana:
    image: grafana/grafana:12.4.4
    environment:
      HULLSWEEP_GRAFANA_ADDRESS: postgres:5432
      HULLSWEEP_GRAFANA_DATABASE: hullsweep
      HULLSWEEP_GRAFANA_PASSWORD: ${GRAFANA_READER_PASSWORD:?}
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?}
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false'
      GF_NEWS_NEWS_FEED_ENABLED: 'false'
      GF_PLUGINS_PREINSTALL_DISABLED: 'true'
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: 'true'
      GF_SECURITY_DISABLE_GRAVATAR: 'true'
    ports: ['127.0.0.1:3000:3000']
    volumes: ['../grafana:/etc/grafana/provisioning:ro', 'grafana:/var/lib/grafana']
    depends_on:
      grafana-role: { condition: service_completed_successfully }
    restart: unless-stopped

volumes:
  results:
  artifacts:
  histories:
  grafana:
