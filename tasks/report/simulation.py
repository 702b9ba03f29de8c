"""A simulation's scenarios, side by side."""

import datetime as dt
from typing import Any, NamedTuple

from schemas.simulation import Estimate, Simulation
from tasks.report.trends import amount_scale


class SimulatedDate(NamedTuple):
    start: dt.date
    is_forecast: bool
    estimates: list[Estimate | None]
    """By scenario."""


def side_by_side(simulation: Simulation) -> dict[str, Any]:
    """Arrange the scenarios' totals and days for the simulation's templates."""
    scenarios = simulation.scenarios
    dates = sorted({date for scenario in scenarios for date in scenario.days})
    every_day = [day for scenario in scenarios for day in scenario.days.values()]
    return {
        "simulation": simulation,
        "totals": [scenario.in_all for scenario in scenarios],
        "periods": [
            SimulatedDate(
                date,
                any(scenario.sources.get(date) == "forecast" for scenario in scenarios),
                [scenario.days.get(date) for scenario in scenarios],
            )
            for date in dates
        ],
        "grain": "day",
        "scale": amount_scale(max(day.cost_range or [day.total_cost]) for day in every_day),
    }
