"""The plan's totals are what its rows add up to, and its troubles are told."""

import math
from collections.abc import Iterator

from schemas.day import Day
from schemas.plan import Plan
from tasks.audit.values import CENT, HALF_GRAM, Totals, show


def check_totals(day: Day, plan: Plan, totals: Totals) -> Iterator[str]:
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
        yield f"the cost parts are {', '.join(plan.costs)}, and should be {', '.join(costs)}"
        return
    # Each part is rounded before it joins the total.
    figures = [(f"the {part} cost", plan.costs[part], costs[part], 4 * CENT) for part in costs]
    figures += [(name, getattr(plan, name), totals[name], HALF_GRAM) for name in ("breach_kg", "leftover_kg")]
    for name, stated, found, rounding in figures:
        if not math.isclose(stated, found, rel_tol=1e-9, abs_tol=rounding):
            yield f"{name} is given as {show(stated)}, but is {show(found)}"

    troubles = {
        "short": totals["short_kg"],
        "leftover": totals["leftover_kg"] if leftover_cost is None else 0,
        "held": plan.balance["held_kg"].sum(),
    }
    for kind, kg in troubles.items():
        if kg > HALF_GRAM and kind not in set(plan.exceptions["kind"]):
            yield f"{show(kg)} kg is {kind}, and no exception says so"
