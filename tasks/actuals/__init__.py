"""The step after the trucks have left: from what is reported to what happened to each pick and stop.

rows = read_reported(path, version.day)        # or typed_rows(cells, version.day), from a form
actuals = resolve(version, rows, so_far=False)  # pure; `flows.day.close.close_day` also stores it
actual_picks(version.plan, actuals)             # and actual_stops, actual_lines, three_costs
"""

from tasks.actuals.costs import Costs, three_costs
from tasks.actuals.later_versions import refuse_if_contradicted
from tasks.actuals.overlay import actual_lines, actual_picks, actual_stops
from tasks.actuals.reported import Reported, cells_of, read_reported, stored_rows, typed_rows
from tasks.actuals.step import resolve

__all__ = [
    "Costs",
    "Reported",
    "actual_lines",
    "actual_picks",
    "actual_stops",
    "cells_of",
    "read_reported",
    "refuse_if_contradicted",
    "resolve",
    "stored_rows",
    "three_costs",
    "typed_rows",
]
