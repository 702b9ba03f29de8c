"""How many iterations a day gets, and how they are shared between the phases of the search."""

from typing import NamedTuple

from solver.problem import Problem
from solver.search.coolings import POLISH, REHEAT, Cooling
from solver.times.closures import binding_closures
from solver.times.truck_rules import clocked_trucks

CLOCKED_SHARE, MOST_CLOCKED = 0.6, 1_000_000
"""Of the default iterations, where times are settled by the minute and each takes several times as long."""
BRED_CUSTOMERS = range(41, 101)


class Course(NamedTuple):
    """Each phase ends at a share of the budget."""

    racer_effort: int
    race_until: float
    breed_until: float
    shortlist_until: float
    last: Cooling

    def racer_length(self, problem: Problem) -> int:
        return max(1000, round(self.racer_effort * problem.dock**1.5))


REHEATING = Course(30, 0.55, 0, 0.8, REHEAT)
BREEDING = Course(10, 0.2, 0.95, 0, POLISH)


def course_for(problem: Problem) -> Course:
    """Large days gain more from long coolings, and small days from many fresh starts."""
    return BREEDING if problem.dock in BRED_CUSTOMERS else REHEATING


def default_iterations(problem: Problem, *, resumed: bool) -> int:
    iterations = _plain_iterations(problem, resumed=resumed)
    if clocked_trucks(problem, binding_closures(problem)).any():
        return max(min(round(iterations * CLOCKED_SHARE), MOST_CLOCKED), 20_000)
    return iterations


def _plain_iterations(problem: Problem, *, resumed: bool) -> int:
    if resumed:
        return min(max(500 * problem.dock, 20_000), 500_000)
    # A small day short of trucks can hide its least breach in a narrow corner, and a second is cheap.
    fewest = 100_000 if problem.dock > 5 else 20_000
    return min(max(5000 * problem.dock, fewest), 3_000_000)
