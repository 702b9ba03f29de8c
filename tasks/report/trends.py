"""Cost, fill rate, punctuality and truck use over a range of days."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

from tasks.money_spent import money_spent, penalties
from tasks.report.costs import PARTS

MOST_COLUMNS = 62

Grain = Literal["day", "week", "month"]


@dataclass(frozen=True)
class Period:
    """The days of one column in a chart: a day, a week or a month."""

    start: dt.date
    days: Sequence[Mapping[str, Any]]

    def total(self, figure: str) -> float:
        return float(sum(day.get(figure) or 0 for day in self.days))

    def daily(self, figure: str) -> float:
        return self.total(figure) / len(self.days)

    @property
    def cost(self) -> float:
        return self.daily("total")

    @property
    def money_spent(self) -> float:
        return sum(map(money_spent, self.days)) / len(self.days)

    @property
    def penalties(self) -> float:
        return sum(map(penalties, self.days)) / len(self.days)

    @property
    def open_days(self) -> int:
        return sum(not day.get("closed") for day in self.days)

    @property
    def trucks(self) -> float:
        return self.daily("trucks_used")

    @property
    def fill_rate(self) -> float | None:
        return self._share("filled_kg", "ordered_kg")

    @property
    def punctuality(self) -> float | None:
        return self._share("on_time_stops", "stops")

    @property
    def lateness(self) -> float | None:
        return self._share("late_stops", "stops")

    @property
    def earliness(self) -> float | None:
        return self._share("early_stops", "stops")

    @property
    def not_late(self) -> float | None:
        """The share of stops that were served early or on time."""
        return None if self.punctuality is None else self.punctuality + (self.earliness or 0)

    @property
    def truck_fill(self) -> float | None:
        return self._share("load_kg", "capacity_kg")

    @property
    def steadiness(self) -> float | None:
        return self._share("kept_customers", "habit_customers")

    @property
    def attention_days(self) -> int:
        return sum(day["status"] == "attention" for day in self.days)

    def _share(self, part: str, whole: str) -> float | None:
        return self.total(part) / self.total(whole) if self.total(whole) else None


@dataclass(frozen=True)
class Scale:
    """A chart's upright axis, in round steps."""

    ticks: list[float]

    def height(self, value: float) -> float:
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


def chart_values(days: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Group the days into periods for the charts."""
    grain = _grain([day["plan_date"] for day in days])
    by_start = groupby(days, lambda day: _start(day["plan_date"], grain))
    return {
        "days": days,
        "grain": grain,
        "periods": [Period(start, list(same)) for start, same in by_start],
        "overall": Period(days[0]["plan_date"], days) if days else None,
        "parts": {part: label for part, label in PARTS.items() if any(day.get(part) for day in days)},
        "amount_scale": amount_scale,
        "share_scale": share_scale,
    }


def amount_scale(values: Iterable[float]) -> Scale:
    """Make a scale for amounts, starting from zero."""
    highest = max(values) or 1
    step = max(1, _round_step(highest))
    return Scale([step * tick for tick in range(math.ceil(highest / step) + 1)])


def share_scale(shares: Iterable[float | None]) -> Scale:
    """Make a scale for shares, down from 100% and no further than needed, so that a small fall shows."""
    lowest = min((share for share in shares if share is not None), default=0)
    depth = max(round(100 * (1 - lowest), 6), 4)
    step = _round_step(depth)
    return Scale([(100 - step * tick) / 100 for tick in range(math.ceil(depth / step), -1, -1)])


def _round_step(span: float) -> float:
    """The smallest round step that crosses `span` in five."""
    magnitude = 10.0 ** math.floor(math.log10(span / 5))
    return next(digit * magnitude for digit in (1, 2, 5, 10) if 5 * digit * magnitude >= span)


def _grain(dates: list[dt.date]) -> Grain:
    if len(dates) <= MOST_COLUMNS:
        return "day"
    return "week" if len({_start(date, "week") for date in dates}) <= MOST_COLUMNS else "month"


def _start(date: dt.date, grain: Grain) -> dt.date:
    days_in = {"day": 0, "week": date.weekday(), "month": date.day - 1}
    return date - dt.timedelta(days_in[grain])
