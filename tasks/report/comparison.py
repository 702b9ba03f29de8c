"""A plan's totals beside those of the plan before it."""

from typing import Literal, NamedTuple

from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.money_spent import money_spent, penalties


class ComparedTotal(NamedTuple):
    label: Phrase
    unit: Literal["money", "kg", "number"]
    """The filter that shows it."""
    before: float
    after: float


def compare_totals(before: Plan, after: Plan) -> list[ComparedTotal]:
    plans = before, after
    return [
        ComparedTotal(Phrase("Below minimum (kg)"), "kg", before.breach_kg, after.breach_kg),
        ComparedTotal(Phrase("Left on the dock (kg)"), "kg", before.leftover_kg, after.leftover_kg),
        ComparedTotal(Phrase("Trucks"), "number", *(plan.routes["truck_id"].nunique() for plan in plans)),
        ComparedTotal(Phrase("Stops"), "number", len(before.stops), len(after.stops)),
        ComparedTotal(Phrase("Money spent"), "money", *(money_spent(plan.costs) for plan in plans)),
        ComparedTotal(Phrase("Penalties"), "money", *(penalties(plan.costs) for plan in plans)),
        ComparedTotal(Phrase("Total cost"), "money", before.costs["total"], after.costs["total"]),
    ]
