"""Figures and tables. Not a number stands for what was not run, and infinity for what failed."""

import math
from collections.abc import Iterable
from statistics import fmean


def mean(values: Iterable[float]) -> float:
    return fmean([value for value in values if not math.isnan(value)] or [math.nan])


def excess(cost: float, reference: float | None) -> float:
    return 100 * (cost / reference - 1) if reference else math.nan


def number(value: float | None, decimals: int) -> str:
    if value is None or math.isnan(value):
        return "–"
    return "failed" if math.isinf(value) else f"{value:z,.{decimals}f}"


def percent(value: float) -> str:
    return number(value, 2) + "%" * math.isfinite(value)


def percent_table(header: list[str], gaps: dict[str, list[float]]) -> str:
    means = {"**mean**": [mean(column) for column in zip(*gaps.values(), strict=True)]}
    return table(header, [[name, *map(percent, row)] for name, row in (gaps | means).items()])


def table(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(header) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
