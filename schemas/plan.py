"""A day's plan. Money is rounded to 0.01 and weights to the gram."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from schemas.actuals import Actuals
from schemas.day import Day
from schemas.options import PlanOptions


@dataclass(frozen=True)
class SolverRun:
    """How a plan was searched for, and what was proved about it."""

    method: str
    seed: int
    iterations: int
    seconds: float
    threads: int
    lower_bound: float | None = None
    proven_optimal: bool | None = None


@dataclass(frozen=True)
class Delay:
    """A trip that has left reaches one of its stops later than was planned. The stops after it follow."""

    truck_id: str
    trip: int
    stop: int
    """The first that was still to come. One more than the trip has means the dock, on the way back."""
    minutes: int
    arrivals: tuple[int, ...]
    """When the truck was to reach each stop. `minutes` counts from this and the next two."""
    starts: tuple[int, ...]
    break_at: int | None = None
    is_repair: bool = False
    """The truck lost the time in a breakdown."""

    @property
    def arrives_at(self) -> int:
        return self.arrivals[self.stop - 1] + self.minutes


@dataclass(frozen=True)
class Commitments:
    """What re-planning has fixed. It holds for every later version of the date."""

    now: int
    departed_trips: tuple[tuple[str, int], ...] = ()
    """Truck and trip number of each trip that had left."""
    without_trucks: dict[str, int] = field(default_factory=dict)
    """Each excluded truck, and the time from which it is out."""
    not_left: dict[str, int] = field(default_factory=dict)
    """Each truck that was found at the dock after it was due to leave, and when."""
    delays: tuple[Delay, ...] = ()
    """In the order in which they were reported."""
    back: dict[str, int] = field(default_factory=dict)
    """Each truck that was out and works again, and since when."""


@dataclass(frozen=True)
class Plan:
    """A day's tables, as in `schemas.outputs`, and their totals."""

    date: dt.date
    routes: pd.DataFrame
    stops: pd.DataFrame
    dispatch: pd.DataFrame
    loads: pd.DataFrame
    balance: pd.DataFrame
    leftover: pd.DataFrame
    exceptions: pd.DataFrame
    breach_kg: float
    leftover_kg: float
    costs: dict[str, float]
    """fixed, travel, hours, early, late, under, over, change, leftover and total. Hours, change and leftover
    are there only if priced."""
    solver: SolverRun
    commitments: Commitments | None = None
    without_pins: "Plan | None" = None
    """The best plan found without the day's pins, from which the explanation prices them. Never stored."""

    @property
    def rank(self) -> tuple[float, float, float]:
        """Breach, unpriced leftover and total cost. Of two plans, the one with the lower rank is better."""
        return self.breach_kg, self.leftover_kg * ("leftover" not in self.costs), self.costs["total"]

    @property
    def status(self) -> Literal["ok", "attention"]:
        return "attention" if (self.exceptions["kind"] != "note").any() else "ok"


@dataclass(frozen=True)
class Version:
    """A published plan, with all that made it."""

    number: int
    day: Day
    plan: Plan
    options: PlanOptions
    draft: str | None = None
    """Its name, while it is only a draft. `number` is then the one that it would be published under."""
    from_draft: str | None = None
    """The draft that a person published as this version."""
    restored_from: int | None = None
    """The version that a person brought back as this one."""
    actuals: Actuals | None = None
    """What was recorded of the date when this was loaded. It is stored apart, and outlives the version."""

    @property
    def is_chosen(self) -> bool:
        """Whether a person chose it, so that no run may replace it unawares."""
        return bool(self.from_draft or self.restored_from)
