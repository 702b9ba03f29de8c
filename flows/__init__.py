"""What a person or a schedule starts: the Prefect flows and the command line."""
