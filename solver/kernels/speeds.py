"""How progress along a leg is counted."""

FULL_SPEED = 100.0
NOISE = 1e-6
"""Of a percent of a minute, so that rounding never costs a leg a whole minute."""
