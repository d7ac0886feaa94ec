# Put TAKTLINE_API_KEYS and STORE_PASSWORD (letters and digits) in .env, then:
#   docker compose up --build --scale worker=3
# docs/running/docker.md lists the other variables.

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

x-store-url: &store-url redis://:${STORE_PASSWORD:?set STORE_PASSWORD in .env}@store:6379/0

services:
  api:
    <<: *taktline
    command: [api]
    environment:
      TAKTLINE_REDIS_URL: *store-url
      TAKTLINE_API_KEYS: ${TAKTLINE_API_KEYS:?set TAKTLINE_API_KEYS in .env}
      TAKTLINE_PUBLIC_URL: ${TAKTLINE_PUBLIC_URL:-}
      TAKTLINE_PURGE_SECONDS: ${TAKTLINE_PURGE_SECONDS:-3600}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    ports: ["${API_ADDRESS:-8000}:8000"]
    networks: [default, private]

  worker:
    <<: *taktline
    command: [worker, --workers, "2"]
    environment:
      TAKTLINE_REDIS_URL: *store-url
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
