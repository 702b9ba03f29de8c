"""Step 4: from a day's tables to the solver's arrays, and from its answer to a plan."""

from tasks.solve.by_hand import ByHand
from tasks.solve.legs import absent_legs
from tasks.solve.other_day_rules import recent_fill_by_line
from tasks.solve.problem import build_problem
from tasks.solve.relaxations import blocking_rule
from tasks.solve.replanning.commitments import has_left, next_commitments
from tasks.solve.replanning.contradictions import Contradictions, find_contradictions
from tasks.solve.replanning.late_trips import log_book_with_delays
from tasks.solve.solved_day import SolvedDay
from tasks.solve.step import solve
from tasks.solve.time_rules import closures_by_customer
from tasks.solve.tours import Tour, cheapest_tour

__all__ = [
    "ByHand",
    "Contradictions",
    "SolvedDay",
    "Tour",
    "absent_legs",
    "blocking_rule",
    "build_problem",
    "cheapest_tour",
    "closures_by_customer",
    "find_contradictions",
    "has_left",
    "log_book_with_delays",
    "next_commitments",
    "recent_fill_by_line",
    "solve",
]
