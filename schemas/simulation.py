"""The results of a simulation."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from schemas.settings import Settings

Source = Literal["inbox", "history", "forecast"]
"""Where a day's orders and arrivals came from: its files, its own stored plan, or earlier weeks."""

USUAL_WEEKS, MOST_WEEKS = 8, 52


@dataclass(frozen=True)
class Estimate:
    """The figures of one day, or of several in all. In a forecast, each is the mean of the runs."""

    total_cost: float
    cost_range: tuple[float, float] | None
    """The cheapest and the dearest of n runs. One more like them falls inside n - 1 times in n + 1."""
    breach_kg: float
    leftover_kg: float
    trucks: float
    """A day."""
    fill_rate: float | None
    punctuality: float | None
    kept_truck: float | None
    money_spent: float = 0
    penalties: float = 0
    """These two make up `total_cost`."""


@dataclass(frozen=True)
class Scenario:
    """The results for one set of inputs: the site as it is, or with a what-if's changes."""

    sources: dict[dt.date, Source]
    days: dict[dt.date, Estimate]
    in_all: Estimate
    """Over the days that every scenario has."""


@dataclass(frozen=True)
class Simulation:
    """A simulation's scenarios, with what is needed to report them."""

    settings: Settings
    as_is: Scenario
    what_if: Scenario | None
    changes: list[str]
    """What `what_if` reads in place of the site's own."""
    warnings: list[str]
    left_out: list[dt.date]
    weeks: int
    """How many earlier weeks the forecast is drawn from. 0 where there is none."""

    @property
    def scenarios(self) -> list[Scenario]:
        return [self.as_is, *([self.what_if] if self.what_if else [])]
