"""From the plans of each run to the figures that people compare."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import pandas as pd

from schemas.plan import Plan
from schemas.simulation import Estimate
from tasks.money_spent import money_spent, penalties
from tasks.other_days import kept_their_truck


class PlanFigures(NamedTuple):
    """The figures of one plan that a simulation adds up."""

    total_cost: float
    breach_kg: float
    leftover_kg: float
    trucks: int
    filled_kg: float
    ordered_kg: float
    on_time_stops: int
    stops: int
    kept_truck: int
    had_truck: int
    money_spent: float
    penalties: float


def figures_of(plan: Plan, usual_trucks: pd.DataFrame) -> PlanFigures:
    """Measure one plan."""
    lines, stops = plan.dispatch, plan.stops
    return PlanFigures(
        plan.costs["total"],
        plan.breach_kg,
        plan.leftover_kg,
        plan.routes["truck_id"].nunique(),
        lines["delivered_kg"].clip(upper=lines["ordered_kg"]).sum(),
        lines["ordered_kg"].sum(),
        int((stops["early_minutes"] + stops["late_minutes"] == 0).sum()),
        len(stops),
        *kept_their_truck(usual_trucks, stops),
        money_spent(plan.costs),
        penalties(plan.costs),
    )


def estimate(runs: Sequence[Sequence[PlanFigures]]) -> Estimate:
    """Total each run's days, and average the runs. Each run has the same days."""
    totals = [PlanFigures(*map(sum, zip(*run, strict=True))) for run in runs]
    mean = PlanFigures(*map(fmean, zip(*totals, strict=True)))  # type: ignore[arg-type]
    costs = {run.total_cost for run in totals}
    return Estimate(
        total_cost=mean.total_cost,
        cost_range=(min(costs), max(costs)) if len(costs) > 1 else None,
        breach_kg=mean.breach_kg,
        leftover_kg=mean.leftover_kg,
        trucks=mean.trucks / len(runs[0]),
        fill_rate=_share(mean.filled_kg, mean.ordered_kg),
        punctuality=_share(mean.on_time_stops, mean.stops),
        kept_truck=_share(mean.kept_truck, mean.had_truck),
        money_spent=mean.money_spent,
        penalties=mean.penalties,
    )


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
