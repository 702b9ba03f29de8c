"""A plan's totals beside those of the plan before it."""

from typing import Literal, NamedTuple

from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.report.costs import PENALTIES, SPENT, subtotal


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
        ComparedTotal(Phrase("Money spent"), "money", *(subtotal(plan.costs, SPENT) for plan in plans)),
        ComparedTotal(Phrase("Penalties"), "money", *(subtotal(plan.costs, PENALTIES) for plan in plans)),
        ComparedTotal(Phrase("Total cost"), "money", before.costs["total"], after.costs["total"]),
    ]
