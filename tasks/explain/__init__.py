"""Step 5: why the plan is as it is, what needs a person, and what has changed."""

from tasks.explain.breakdowns import remarks_on, stranded_stops
from tasks.explain.exceptions import in_order
from tasks.explain.impossible_pins import ImpossiblePin, PinsRefused, refuse_impossible_pins
from tasks.explain.no_delivery import why_no_delivery, why_no_visit
from tasks.explain.plan_changes import changes
from tasks.explain.step import explain

__all__ = [
    "ImpossiblePin",
    "PinsRefused",
    "changes",
    "explain",
    "in_order",
    "refuse_impossible_pins",
    "remarks_on",
    "stranded_stops",
    "why_no_delivery",
    "why_no_visit",
]
