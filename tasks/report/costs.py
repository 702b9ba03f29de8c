"""The parts of a day's cost, beside those of the days before."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from tasks.language import Phrase

PARTS = {
    "fixed": Phrase("Trucks used"),
    "travel": Phrase("Driving"),
    "hours": Phrase("Working hours"),
    "early": Phrase("Early deliveries"),
    "late": Phrase("Late deliveries"),
    "under": Phrase("Less than ordered"),
    "over": Phrase("More than ordered"),
    "leftover": Phrase("Goods kept"),
}
RECENT_DAYS = 7

DayCosts = tuple[dt.date, Mapping[str, float]]


@dataclass(frozen=True)
class CostComparison:
    parts: dict[str, Phrase]
    days: list[DayCosts]
    """Oldest first, ending with the report's own day."""
    usual: dict[str, float]
    """The mean of the earlier days. Empty if there are none."""
    decimals: int

    @property
    def highest(self) -> float:
        return max(costs["total"] for _, costs in self.days) or 1


def compare_costs(date: dt.date, costs: Mapping[str, float], recent: Sequence[DayCosts]) -> CostComparison:
    earlier = sorted((day for day in recent if day[0] < date), key=lambda day: day[0])[-RECENT_DAYS:]
    parts = {
        part: label
        for part, label in PARTS.items()
        if part in costs or any(other.get(part) for _, other in earlier)
    }
    usual = {
        part: fmean(other.get(part) or 0 for _, other in earlier) for part in [*parts, "total"] if earlier
    }
    decimals = 0 if all(cost == round(cost) for cost in costs.values()) else 2
    return CostComparison(parts, [*earlier, (date, costs)], usual, decimals)
