"""The compiled inner loops. They allocate nothing: `solver.layout` makes every table they use."""
