"""The step between validating and balancing, which adds what a day takes from earlier and later days."""

from tasks.other_days.coming_shortages import coming_shortages
from tasks.other_days.earlier_plans import EarlierPlans
from tasks.other_days.owed_orders import with_owed_orders
from tasks.other_days.step import (
    follows_earlier_days,
    is_outdated,
    plans_in_reach,
    with_earlier_days,
    with_notes,
)
from tasks.other_days.usual_trucks import kept_their_truck, usual_trucks

__all__ = [
    "EarlierPlans",
    "coming_shortages",
    "follows_earlier_days",
    "is_outdated",
    "kept_their_truck",
    "plans_in_reach",
    "usual_trucks",
    "with_earlier_days",
    "with_notes",
    "with_owed_orders",
]
