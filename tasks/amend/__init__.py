"""Apply the planner's amendments to a day's validated files."""

from tasks.amend.current import current_amendments, keep_for_the_night
from tasks.amend.lapses import lift_pins_to, lifting_impossible_pins
from tasks.amend.orders import ordered_kg
from tasks.amend.step import amend, in_force
from tasks.amend.wording import describe_amendment

__all__ = [
    "amend",
    "current_amendments",
    "describe_amendment",
    "in_force",
    "keep_for_the_night",
    "lift_pins_to",
    "lifting_impossible_pins",
    "ordered_kg",
]
