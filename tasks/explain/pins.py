"""What pins keep from a customer, and what they cost."""

from collections.abc import Iterator

import numpy as np

from schemas.i18n import Joined, Money, Phrase
from schemas.plan import Plan
from solver.problem import Ints
from solver.routes.pins import unkept
from tasks.explain.obstacles import Obstacle
from tasks.money_spent import both_differences, cost_differences
from tasks.solve import SolvedDay
from tasks.wording import ExceptionRow, exception, kg


def pinned_to_a_busy_truck(solved: SolvedDay, customer: int) -> Obstacle | None:
    """Blame the customer's pin to a truck, if it has one."""
    pins = solved.problem.pins
    if pins is None or customer not in pins.customer:
        return None
    trucks = ", ".join(solved.truck_ids[truck] for truck in np.unique(pins.truck[pins.customer == customer]))
    return Obstacle(
        "pin",
        Phrase("pinned to truck {truck}", truck=trucks),
        Phrase(
            "It is pinned to truck {truck}, which lacks the room or the time beside its other pins. Remove a "
            "pin, or change their trips or their order.",
            truck=trucks,
        ),
    )


def pinned_quantity(solved: SolvedDay, line: int) -> Obstacle:
    """Say how a pinned quantity decides what a line gets."""
    pinned = solved.problem.lines.max[line]
    if solved.delivered[line] >= pinned:
        detail = Phrase("That amount is pinned. Tell the customer, or remove the pin.")
    elif solved.has_left[line]:
        detail = Phrase("Its truck left before {kg} kg was pinned. Remove the pin.", kg=kg(pinned))
    else:
        detail = Phrase(
            "{kg} kg is pinned, but other pins take the goods or the truck. Remove one of them.",
            kg=kg(pinned),
        )
    return Obstacle("pin", Phrase("pinned at {kg} kg", kg=kg(pinned)), detail)


def lines_missing_a_pinned_stop(solved: SolvedDay) -> Ints:
    """Return the short lines of customers who miss a pinned stop that is still to come."""
    pins, lines = solved.problem.pins, solved.problem.lines
    missed = unkept(pins, [trip.route for trip in solved.trips]) if pins else []
    is_missed = np.isin(lines.customer, [pin.customer for pin in missed])
    return np.flatnonzero(is_missed & ~solved.has_left & (solved.delivered < lines.ordered))


def price_of_pins(solved: SolvedDay, plan: Plan) -> Iterator[ExceptionRow]:
    """Note what the pins cost, against the best plan found without them."""
    if (free := plan.without_pins) is None:
        return
    settings = solved.day.settings
    more, currency = plan.costs["total"] - free.costs["total"], settings.dock.currency
    breach = plan.breach_kg - free.breach_kg
    leftover = plan.leftover_kg - free.leftover_kg if settings.terms.leftover_cost is None else 0
    if more > 0:
        message = Phrase(
            "The pins cost {more}: the best plan found without them costs {free}.",
            more=Money(more, currency),
            free=Money(free.costs["total"], currency),
        )
    else:
        message = Phrase("The pins add nothing to the cost.")
    if any(differences := cost_differences(free.costs, plan.costs)):
        message = Joined(" ", [message, both_differences(*differences, currency)])
    if breach > 0:
        message = Phrase("{cost} With them, {kg} kg more is below minimums.", cost=message, kg=breach)
    if leftover > 0:
        message = Phrase("{cost} With them, {kg} kg more stays on the dock.", cost=message, kg=leftover)
    yield exception("note", "pin", message, settings.dock.language)
