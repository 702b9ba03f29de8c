"""Stops that cost out of all proportion to what they bring."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from schemas.i18n import Money, Phrase
from solver.problem import GRAMS_PER_KG, NO_ROAD, Problem
from solver.solution import Trip
from tasks.solve import SolvedDay
from tasks.wording import ExceptionRow, exception, kg, labels

TIMES_ITS_WORTH = 3
TIMES_THE_USUAL = 3
"""Of the median of the day's other stops. Where all stops are costly for their size, that is the business."""


def costly_stop_rows(solved: SolvedDay) -> Iterator[ExceptionRow]:
    """Make a note of each stop that costs far more than its goods are worth.

    Goods are worth what it would cost to go without them, and to keep them on the dock.
    """
    problem, settings = solved.problem, solved.day.settings
    stops = [(number, stop) for number, trip in enumerate(solved.trips) for stop in trip.stops]
    row_of = {stop: row for row, stop in enumerate(stops)}
    rows = [row_of[pick.trip, int(problem.lines.customer[pick.line])] for pick in solved.picks]
    grams = np.array([pick.grams for pick in solved.picks])
    prices = problem.lines.under_cost[[pick.line for pick in solved.picks]] + (problem.leftover_cost or 0)
    brought = np.bincount(rows, grams, len(stops))
    worth = np.bincount(rows, grams * (prices + problem.change_cost) / GRAMS_PER_KG, len(stops))
    tours = (list(trips) for _, trips in groupby(solved.trips, lambda trip: trip.truck))
    costs = np.array([cost for tour in tours for cost in _own_costs(problem, tour)])
    for row in np.flatnonzero(costs > TIMES_ITS_WORTH * worth):
        (trip, customer), others = stops[row], np.delete(costs, row)
        if not solved.is_to_leave[trip] or (
            len(others) and costs[row] <= TIMES_THE_USUAL * np.median(others)
        ):
            continue
        customer_id = solved.customer_ids[customer]
        message = Phrase(
            "The stop at {customer} costs {cost} of its own, to bring {kg} kg. {remedy}",
            customer=labels(solved.day.customers, "customer_id")[customer_id],
            cost=Money(costs[row], settings.dock.currency),
            kg=kg(brought[row]),
            remedy=_remedy(solved, customer),
        )
        yield exception(
            "note", "dear_stop", message, settings.dock.language, customer_id=customer_id, kg=kg(brought[row])
        )


def _own_costs(problem: Problem, tour: list[Trip]) -> Iterator[float]:
    """For each stop of one truck, what leaving it out would save in travel, wages and the truck itself."""
    truck, dock = tour[0].truck, problem.dock
    places = [place for trip in tour for place in (dock, *trip.stops)] + [dock] * bool(
        problem.trucks.returns[truck]
    )
    wage = 0 if problem.wage is None else problem.wage[truck]

    def cost_of(path: list[int]) -> float:
        legs = path[:-1], path[1:]
        minutes = problem.duration[legs] * (np.array(legs[0]) != legs[1])
        money = problem.cost[legs] * (np.array(legs[0]) != legs[1]) * problem.trucks.cost_factor[truck]
        return float((money + wage * minutes).sum() if (minutes < NO_ROAD).all() else np.inf)

    for at, place in enumerate(places):
        if place != dock:
            around = places[at - 1 : at + 2]
            saved = cost_of(around) - (cost_of(around[::2]) if len(around) > 2 else 0)
            is_only_stop = len(tour) == len(tour[0].stops) == 1
            yield max(saved, 0) + is_only_stop * problem.trucks.fixed_cost[truck]


def _remedy(solved: SolvedDay, customer: int) -> Phrase:
    problem = solved.problem
    if problem.pins and customer in problem.pins.customer:
        return Phrase("It is pinned. To save that, remove the pin.")
    if problem.lines.min[problem.lines.customer == customer].any():
        return Phrase(
            "Minimums rank above cost. To save that, agree another day and pin its quantities at 0."
        )
    if problem.leftover_cost is None:
        return Phrase("Emptying the dock ranks above cost. If goods can stay, set leftover_cost.")
    return Phrase("To save that, pin its quantities at 0.")
