"""What only Prefect runs need: a server, deployments, a record of each run and a limit to it."""
