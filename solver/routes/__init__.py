"""Which truck, and in what order."""
