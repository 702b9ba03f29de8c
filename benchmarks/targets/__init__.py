"""The solver measured against its targets. Run as `python -m benchmarks.targets --help`."""
