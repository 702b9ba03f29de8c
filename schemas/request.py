"""What a person or a schedule asks of one run."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from schemas.options import PlanOptions

if TYPE_CHECKING:  # pandas, which the command line loads only when it needs it
    from schemas.amendments import Amendment


@dataclass(frozen=True)
class Replan:
    """What is reported when a day that is under way is planned again."""

    now: int
    """Minutes on the dock's clock. Trips that were due to leave before then are taken to have left."""
    without_trucks: Sequence[str] = ()
    """Trucks that make no further trip."""
    not_left: Sequence[str] = ()
    """ID, whose latest due trip is still at the dock, or ID:TRIP, for that trip and those after it."""
    late: Sequence[str] = ()
    """ID:MINUTES, the whole delay of a truck on the road."""
    back: Sequence[str] = ()
    """Trucks that were out, and work again from `now`."""


@dataclass(frozen=True)
class PlanRequest:
    """A request to plan one date, from the command line, the desk, Python or a Prefect flow."""

    date: dt.date
    options: PlanOptions = field(default_factory=PlanOptions)
    replan: Replan | None = None
    draft: str | None = None
    """The name to save the plan under, in place of publishing it."""
    seen_version: int | None = None
    """The version that the person was looking at, or 0 for none. The run is refused if another is current."""
    unattended: bool = False
    """Nobody chose these options, so they are no reason to replace a version that a person chose."""
    idle_seconds: float = 0
    """How long a search with no budget of its own may go on looking for a better plan."""
    amendments: Sequence["Amendment"] = ()
    """To add to the day's list. They are stored only if the plan is."""
    only_if_better: bool = False
    """With unchanged inputs, keep the current version unless the new plan ranks above it."""
