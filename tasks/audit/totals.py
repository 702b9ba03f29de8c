"""Check that the totals are what the rows add up to, and that exceptions report what needs a person."""

import math
from collections.abc import Iterator

from schemas.day import Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.values import CENT, HALF_GRAM, Totals


def check_totals(day: Day, plan: Plan, totals: Totals) -> Iterator[Phrase]:
    leftover_cost = day.settings.terms.leftover_cost
    costs = {part: totals[part] for part in ("fixed", "travel", "early", "late", "under", "over")}
    if day.trucks["cost_per_hour"].any():
        costs["hours"] = totals["hours"]
    if day.settings.terms.change_cost:
        costs["change"] = totals["change"]
    if leftover_cost is not None:
        costs["leftover"] = leftover_cost * totals["leftover_kg"]
    costs["total"] = sum(costs.values())
    if costs.keys() != plan.costs.keys():
        yield Phrase(
            "the cost parts are {stated}, and should be {found}",
            stated=", ".join(plan.costs),
            found=", ".join(costs),
        )
        return
    # Each part is rounded before it joins the total.
    figures: list[tuple[Phrase | str, float, float, float]] = [
        (Phrase("the {part} cost", part=part), plan.costs[part], costs[part], 4 * CENT) for part in costs
    ]
    figures += [(name, getattr(plan, name), totals[name], HALF_GRAM) for name in ("breach_kg", "leftover_kg")]
    for name, stated, found, rounding in figures:
        if not math.isclose(stated, found, rel_tol=1e-9, abs_tol=rounding):
            yield Phrase(
                "{figure} is given as {stated}, but is {found}", figure=name, stated=stated, found=found
            )

    to_report = {
        "short": totals["short_kg"],
        "leftover": totals["leftover_kg"] if leftover_cost is None else 0,
        "held": plan.balance["held_kg"].sum(),
    }
    for kind, kg in to_report.items():
        if kg > HALF_GRAM and kind not in set(plan.exceptions["kind"]):
            yield Phrase("{kg} kg is {kind}, and no exception says so", kg=kg, kind=kind)
