# Deployments for a Prefect server with a process worker: see docs/reference/operations.md.
# The site is the `site` parameter, or else CROSSDOCK_SITE in the worker's environment.
name: crossdock

definitions:
  pool: &pool
    name: crossdock
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"

deployments:
  - name: nightly
    entrypoint: flows/orchestrated.py:nightly
    work_pool: *pool
    schedules:
      - cron: "0 2 * * *"
        timezone: Asia/Ho_Chi_Minh

  - name: manual
    entrypoint: flows/orchestrated.py:plan
    work_pool: *pool

  - name: replan
    entrypoint: flows/orchestrated.py:replan
    work_pool: *pool

  - name: backfill
    entrypoint: flows/orchestrated.py:backfill
    work_pool: *pool

  - name: close
    entrypoint: flows/orchestrated.py:close
    work_pool: *pool
