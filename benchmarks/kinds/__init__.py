"""The search on each kind of day that it finds hard, drawn afresh from a seed."""
