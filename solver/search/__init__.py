"""The course of the annealing: its budget, coolings and threads."""
