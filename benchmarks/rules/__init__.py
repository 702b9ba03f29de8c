"""The rules of load and time measured against their targets. Run as `python -m benchmarks.rules --help`."""
