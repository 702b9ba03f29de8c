"""Step 4: from a day's tables to the solver's arrays, and from its answer to a plan."""

from tasks.solve.by_hand import ByHand
from tasks.solve.day_rules import recent_standing
from tasks.solve.legs import absent_legs
from tasks.solve.plan_in_force import as_solved
from tasks.solve.problem import build_problem
from tasks.solve.replanning.commitments import commit, has_left
from tasks.solve.rounds import Round, cheapest_round
from tasks.solve.solved_day import SolvedDay
from tasks.solve.step import solve
from tasks.solve.time_rules import closures_by_customer

__all__ = [
    "ByHand",
    "Round",
    "SolvedDay",
    "absent_legs",
    "as_solved",
    "build_problem",
    "cheapest_round",
    "closures_by_customer",
    "commit",
    "has_left",
    "recent_standing",
    "solve",
]
