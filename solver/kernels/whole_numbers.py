"""Costs as whole numbers, so that equal prices tie exactly."""

import math


def decimal_scale(dearest: float, ceiling: float) -> float:
    """The largest power of ten that keeps `dearest` within `ceiling`."""
    return float(10.0 ** math.floor(math.log10(ceiling / dearest))) if dearest > 0 else 1.0
