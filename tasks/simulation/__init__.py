"""The parts of a simulation: days drawn from the history, the figures of its plans, and its tables."""

from tasks.simulation.drawn_days import drawn_day, same_weekdays
from tasks.simulation.estimates import PlanFigures, estimate, figures_of
from tasks.simulation.tables import days_table

__all__ = ["PlanFigures", "days_table", "drawn_day", "estimate", "figures_of", "same_weekdays"]
