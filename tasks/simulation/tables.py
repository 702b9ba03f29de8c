"""A scenario as days.csv."""

import csv
import io

from schemas.simulation import Estimate, Scenario
from tasks.cells import plain_number


def days_table(scenario: Scenario) -> bytes:
    """Write a scenario as CSV, with a row for each day."""
    rows = [{"plan_date": date, **_cells(day, scenario.sources[date])} for date, day in scenario.days.items()]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _cells(day: Estimate, source: str) -> dict[str, str]:
    low, high = day.cost_range or (None, None)
    return {
        "breach_kg": _number(day.breach_kg, 3),
        "leftover_kg": _number(day.leftover_kg, 3),
        "trucks": _number(day.trucks, 2),
        "total_cost": _number(day.total_cost, 2),
        "cost_low": _number(low, 2),
        "cost_high": _number(high, 2),
        "fill_pct": _percent(day.fill_rate),
        "on_time_pct": _percent(day.punctuality),
        "kept_truck_pct": _percent(day.kept_truck),
        "source": source,
        "money_spent": _number(day.money_spent, 2),
        "penalties": _number(day.penalties, 2),
    }


def _number(value: float | None, decimals: int) -> str:
    return "" if value is None else plain_number(round(value, decimals))


def _percent(share: float | None) -> str:
    return _number(share and 100 * share, 1)
