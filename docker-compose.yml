# The record shop on the full stack. The example has `auth: 'none'`, so the gateway is published on 127.0.0.1 alone.
name: laneway

x-environment: &environment
  DATABASE_URL: postgres://shop:${POSTGRES_PASSWORD:-record-shop-password}@postgres:5432/shop
  REDIS_URL: redis://redis:6379
  READER_ADDRESS: reader:4000
  READER_TOKEN: ${READER_TOKEN:-record-shop-reader-token}
  LOG_LEVEL: ${LOG_LEVEL:-info}

x-image: &image
  build: { context: ., target: example }
  environment: *environment
  init: true
  read_only: true
  tmpfs: [/tmp]

x-service: &service
  <<: *image
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - "fetch('http://127.0.0.1:' + process.env.OPS_PORT + '/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"
    interval: 5s
    start_period: 30s

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: shop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-record-shop-password}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # Over TCP: while the image sets a new database up, a passing server answers on the Unix socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=shop]
      interval: 2s
      start_period: 30s

  redis:
    image: redis:7
    restart: unless-stopped
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s

  migrate:
    <<: *image
    command: [migrate]
    depends_on:
      postgres: { condition: service_healthy }

  gateway:
    <<: *service
    command: [gateway]
    ports: ['127.0.0.1:${PORT:-3000}:3000']

  worker:
    <<: *service
    command: [worker]
    deploy: { replicas: 2 }

  reader:
    <<: *service
    command: [reader]

volumes:
  postgres:
  redis:
