"""Other routing solvers, set up as well as they can be for a day. They need the `peers` dependency group."""
