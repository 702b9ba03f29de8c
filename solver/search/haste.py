"""Fitting everyone in on a day whose trucks are short of time, not of space.

Early and late costs reward detours, and those use up the minutes that the last customers need. So for a
while driving is made dear, and the lines that stay in breach grow dearer until a tour makes way for them.
"""

import numpy as np

from solver.problem import NO_ROAD
from solver.routes.lean_fleet import trip_grams
from solver.search.worker import Worker

SPACE_TO_SPARE = 1.3
"""What all permitted trips would hold, as a multiple of the goods."""
WAY_ODDS = 0.4


def is_short_of_time(worker: Worker) -> bool:
    """Of a day with breach or leftover: space cannot be the cause."""
    space = trip_grams(worker.day.problem, worker.deliverable) @ worker.day.max_trips
    return bool(space > SPACE_TO_SPARE * worker.deliverable.sum())


def hurry(worker: Worker, haste: float) -> None:
    """Price a minute's driving at this share of the breach that a working minute averts. 0 ends it."""
    if not (haste or worker.walk.way_odds):
        return
    problem = worker.day.problem
    trucks, dock = problem.trucks, problem.dock
    working_minutes = np.minimum(trucks.max_duration, trucks.available_until - trucks.available_from).sum()
    minute_price = haste * worker.leniency.price * problem.lines.ordered.sum() / max(1, working_minutes)
    has_road = problem.duration[dock, :dock] < NO_ROAD
    cost, minutes = (table[dock, :dock][has_road].sum() for table in (problem.cost, problem.duration))
    worker.search.trucks["cost_factor"] = trucks.cost_factor + (minute_price * minutes / cost if cost else 0)
    worker.walk.way_odds = WAY_ODDS * bool(haste)
    if haste:
        worker.leniency.insist()
    worker.load(worker.tours)
