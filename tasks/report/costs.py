"""The parts of a day's cost, beside those of the days before."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from schemas.i18n import Phrase
from tasks.money_spent import PENALTY_PARTS, SPENT_PARTS, money_spent, penalties

PARTS = {
    "fixed": Phrase("Trucks used"),
    "travel": Phrase("Driving"),
    "hours": Phrase("Working hours"),
    "early": Phrase("Early deliveries"),
    "late": Phrase("Late deliveries"),
    "under": Phrase("Less than ordered"),
    "over": Phrase("More than ordered"),
    "change": Phrase("Orders altered"),
    "leftover": Phrase("Goods kept"),
}
RECENT_DAYS = 7

DayCosts = tuple[dt.date, Mapping[str, float]]


@dataclass(frozen=True)
class CostComparison:
    """A day's costs beside those of the days before it."""

    parts: dict[str, Phrase]
    days: list[DayCosts]
    """Oldest first, ending with the report's own day. Each also has the subtotals `spent` and `penalties`."""
    usual: dict[str, float]
    """The mean of the earlier days. Empty if there are none."""

    @property
    def today(self) -> Mapping[str, float]:
        return self.days[-1][1]

    @property
    def groups(self) -> list[tuple[str, Phrase, list[str]]]:
        """Each subtotal, with its label and its parts."""
        return [
            ("spent", Phrase("Money spent"), [part for part in self.parts if part in SPENT_PARTS]),
            ("penalties", Phrase("Penalties"), [part for part in self.parts if part in PENALTY_PARTS]),
        ]

    @property
    def highest(self) -> float:
        return max(costs["total"] for _, costs in self.days) or 1


def compare_costs(date: dt.date, costs: Mapping[str, float], recent: Sequence[DayCosts]) -> CostComparison:
    """Set a day's costs beside those of up to `RECENT_DAYS` earlier days."""
    earlier = sorted((day for day in recent if day[0] < date), key=lambda day: day[0])[-RECENT_DAYS:]
    parts = {
        part: label
        for part, label in PARTS.items()
        if part in costs or any(other.get(part) for _, other in earlier)
    }
    days: list[DayCosts] = [(day, _with_subtotals(own)) for day, own in [*earlier, (date, costs)]]
    figures = [*parts, "spent", "penalties", "total"] if earlier else []
    usual = {figure: fmean(other.get(figure) or 0 for _, other in days[:-1]) for figure in figures}
    return CostComparison(parts, days, usual)


def _with_subtotals(costs: Mapping[str, float]) -> dict[str, float]:
    return {**costs, "spent": money_spent(costs), "penalties": penalties(costs)}
