"""A package for each step of a day, which offers the step and hides the rest, and what steps share."""
