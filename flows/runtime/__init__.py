"""What runs need: Prefect's server, the record of each run, child processes and local state."""
