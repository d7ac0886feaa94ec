# Put TAKTLINE_API_KEYS and STORE_PASSWORD (letters and digits) in .env, then:
#   docker compose up --build
# docs/running/docker.md lists the other variables. Every TAKTLINE_* setting may be in .env or in the shell.

x-taktline: &taktline
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    store:
      condition: service_healthy

# An empty value counts as unset.
x-settings: &settings
  TAKTLINE_REDIS_URL: redis://:${STORE_PASSWORD:?set STORE_PASSWORD in .env}@store:6379/0
  TAKTLINE_DATA_DIR: ${TAKTLINE_DATA_DIR:-}
  TAKTLINE_HOST: ${TAKTLINE_HOST:-0.0.0.0}
  TAKTLINE_LEASE_SECONDS: ${TAKTLINE_LEASE_SECONDS:-}
  TAKTLINE_LOG_FORMAT: ${TAKTLINE_LOG_FORMAT:-}
  TAKTLINE_MAX_ATTEMPTS: ${TAKTLINE_MAX_ATTEMPTS:-}
  TAKTLINE_MAX_BODY_BYTES: ${TAKTLINE_MAX_BODY_BYTES:-}
  TAKTLINE_MAX_CHANGEOVER_CELLS: ${TAKTLINE_MAX_CHANGEOVER_CELLS:-}
  TAKTLINE_MAX_CHOICES: ${TAKTLINE_MAX_CHOICES:-}
  TAKTLINE_MAX_DOWNTIME_PERIODS: ${TAKTLINE_MAX_DOWNTIME_PERIODS:-}
  TAKTLINE_MAX_DURATIONS: ${TAKTLINE_MAX_DURATIONS:-}
  TAKTLINE_MAX_HELPER_MEMORY_BYTES: ${TAKTLINE_MAX_HELPER_MEMORY_BYTES:-}
  TAKTLINE_MAX_HELPER_SECONDS: ${TAKTLINE_MAX_HELPER_SECONDS:-}
  TAKTLINE_MAX_ID_CHARACTERS: ${TAKTLINE_MAX_ID_CHARACTERS:-}
  TAKTLINE_MAX_JOBS: ${TAKTLINE_MAX_JOBS:-}
  TAKTLINE_MAX_MACHINES: ${TAKTLINE_MAX_MACHINES:-}
  TAKTLINE_MAX_OPERATIONS: ${TAKTLINE_MAX_OPERATIONS:-}
  TAKTLINE_MAX_QUEUED_RUNS: ${TAKTLINE_MAX_QUEUED_RUNS:-}
  TAKTLINE_MAX_RUN_MEMORY_BYTES: ${TAKTLINE_MAX_RUN_MEMORY_BYTES:-}
  TAKTLINE_MAX_RUNNING_RUNS: ${TAKTLINE_MAX_RUNNING_RUNS:-}
  TAKTLINE_MAX_SINGLE_MACHINE_JOBS: ${TAKTLINE_MAX_SINGLE_MACHINE_JOBS:-}
  TAKTLINE_MAX_THREADS: ${TAKTLINE_MAX_THREADS:-}
  TAKTLINE_MAX_TIME_LIMIT: ${TAKTLINE_MAX_TIME_LIMIT:-}
  TAKTLINE_MAX_WAIT_SECONDS: ${TAKTLINE_MAX_WAIT_SECONDS:-}
  TAKTLINE_MAX_WORKBOOK_BYTES: ${TAKTLINE_MAX_WORKBOOK_BYTES:-}
  TAKTLINE_PORT: ${TAKTLINE_PORT:-8000}
  TAKTLINE_PURGE_SECONDS: ${TAKTLINE_PURGE_SECONDS:-3600}
  TAKTLINE_RETENTION_SECONDS: ${TAKTLINE_RETENTION_SECONDS:-}
  TAKTLINE_STORE_MEMORY_BYTES: ${TAKTLINE_STORE_MEMORY_BYTES:-}
  TAKTLINE_THREADS: ${TAKTLINE_THREADS:-}
  TAKTLINE_WORKERS: ${TAKTLINE_WORKERS:-2}

services:
  api:
    <<: *taktline
    command: [api]
    environment:
      <<: *settings
      TAKTLINE_ALLOW_ANONYMOUS: ${TAKTLINE_ALLOW_ANONYMOUS:-}
      TAKTLINE_ALLOWED_HOSTS: ${TAKTLINE_ALLOWED_HOSTS:-}
      TAKTLINE_API_KEYS: ${TAKTLINE_API_KEYS:-}
      TAKTLINE_CALLBACK_SECRET: ${TAKTLINE_CALLBACK_SECRET:-}
      TAKTLINE_CALLBACK_URLS: ${TAKTLINE_CALLBACK_URLS:-}
      TAKTLINE_NAMED_API_KEYS: ${TAKTLINE_NAMED_API_KEYS:-}
      TAKTLINE_PUBLIC_URL: ${TAKTLINE_PUBLIC_URL:-}
      TAKTLINE_STALL_SECONDS: ${TAKTLINE_STALL_SECONDS:-}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    ports: ["${API_ADDRESS:-8000}:${TAKTLINE_PORT:-8000}"]
    networks: [default, private]

  worker:
    <<: *taktline
    command: [worker, --share-cores]
    environment: *settings
    healthcheck:
      test: [CMD, python, -m, app.probe, worker]
      start_period: 180s
    volumes: ["kernels:/cache"]
    networks: [private]

  store:
    image: valkey/valkey:9
    command:
      - valkey-server
      - --requirepass
      - ${STORE_PASSWORD:?set STORE_PASSWORD in .env}
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      # A snapshot would keep deleted runs.
      - --save
      - ""
      - --maxmemory
      - ${STORE_MEMORY:-0}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${STORE_PASSWORD:?set STORE_PASSWORD in .env}
    healthcheck:
      test: [CMD-SHELL, "valkey-cli ping | grep -q PONG"]
      interval: 2s
      retries: 60
    restart: unless-stopped
    volumes: ["runs:/data"]
    networks: [private]

networks:
  private:
    internal: true

volumes:
  kernels:
  runs:
