# Dagster's settings for many machines, as `aislewise cluster` writes them to .dagster/dagster.yaml.
# Set AISLEWISE_POSTGRES_URL and AISLEWISE_REDIS_URL wherever aislewise runs.
telemetry:
  enabled: false
nux:
  enabled: false  # the first-visit dialog, which offers to send an email address to Dagster

storage:
  postgres:
    postgres_url:
      env: AISLEWISE_POSTGRES_URL

run_launcher:
  module: pipelines.cluster_launcher
  class: ClusterRunLauncher
  config:
    broker:
      env: AISLEWISE_REDIS_URL
    backend:
      env: AISLEWISE_REDIS_URL

concurrency:
  runs:
    max_concurrent_runs: 64  # a little over the slots of all workers

run_coordinator:
  module: dagster
  class: QueuedRunCoordinator
  config:
    dequeue_interval_seconds: 1
    dequeue_use_threads: true

run_monitoring:
  enabled: true
  start_timeout_seconds: 3600

# A run whose worker was killed goes to another. One that failed by itself waits for the next night.
run_retries:
  enabled: true
  max_retries: 2
  retry_on_asset_or_op_failure: false

retention:
  sensor:
    purge_after_days:
      skipped: 1
