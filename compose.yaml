# The server with a Dask scheduler and two workers. Only the server's port is published.
x-common: &common
  build: &image {context: ., args: {PDF: "${PDF:-no}"}}
  restart: unless-stopped
  init: true
  environment:
    DASK_CONFIG: /opt/stressboard/deploy/dask.yaml
  volumes: [keys:/keys:ro]
  healthcheck: {disable: true}
  depends_on:
    scheduler: {condition: service_healthy}

services:
  keys:
    build: *image
    command: [/opt/stressboard/deploy/keys.sh, /keys]
    volumes: [keys:/keys]
    healthcheck: {disable: true}
  scheduler:
    <<: *common
    command: [dask, scheduler, --protocol=tls, --host=scheduler, --port=8786, --no-dashboard, "--dashboard-address=127.0.0.1:0"]
    depends_on:
      keys: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, python, -c, "from distributed import Client; Client('tls://scheduler:8786', timeout=5).close()"]
      interval: 15s
      start_period: 60s
  worker:
    <<: *common
    command: [dask, worker, "tls://scheduler:8786", --nthreads=1, --memory-limit=0, --no-dashboard, "--dashboard-address=127.0.0.1:0"]
    deploy: {replicas: 2}
  server:
    <<: *common
    command: [stressboard, serve, --host=0.0.0.0, --port=8050, "--scheduler=tls://scheduler:8786"]
    env_file: [{path: stressboard.env, required: false}]
    ports: ["8050:8050"]
    volumes: [state:/state, keys:/keys:ro]
    healthcheck: {disable: false}

volumes:
  keys:
  state:
