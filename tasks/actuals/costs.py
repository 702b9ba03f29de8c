"""The three costs of a day, as planned and as they turned out."""

from typing import NamedTuple

from schemas.actuals import STOP_KEY, Actuals
from schemas.plan import Version
from tasks.actuals.overlay import actual_lines, actual_stops
from tasks.balance import LINE_KEY, balance
from tasks.money_spent import money_spent


class Costs(NamedTuple):
    """Transport is money spent: fixed, travel and hours. Time and quantity are penalties."""

    transport: float
    time: float
    quantity: float


def three_costs(version: Version, actuals: Actuals | None = None) -> Costs:
    """Price a day as it turned out, or without `actuals` as it was planned.

    A truck that is paid by the hour is paid for the delay at its last stop that has a time.
    """
    day, plan, costs = version.day, version.plan, version.plan.costs
    transport = money_spent(costs)
    time, quantity = costs["early"] + costs["late"], costs["under"] + costs["over"] + costs.get("change", 0)
    if actuals:
        stops = actual_stops(plan, actuals).merge(plan.stops[[*STOP_KEY, "time_cost"]], "left", STOP_KEY)
        last = stops.dropna(subset=["arrived_at", "delivers_at"]).groupby("truck_id").last()
        hours = (last["arrived_at"] - last["delivers_at"]) / 60
        transport += (hours * day.trucks.set_index("truck_id")["cost_per_hour"]).sum()
        time = (stops["early_cost"] + stops["late_cost"]).fillna(stops["time_cost"] * stops["made"]).sum()
        lines = balance(day).lines.merge(actual_lines(plan, actuals)[[*LINE_KEY, "received_kg"]])
        kg = lines["received_kg"]
        quantity = (
            (lines["low_kg"] - kg).clip(lower=0) * lines["under_cost"]
            + (kg - lines["high_kg"]).clip(lower=0) * lines["over_cost"]
            + (kg - lines["ordered_kg"]).abs() * day.settings.terms.change_cost
        ).sum()
    return Costs(*(round(float(cost), 2) for cost in (transport, time, quantity)))
