"""Changing a plan by hand: the edits that a planner can make, and the routes and pins that they change."""

from tasks.edit.edits import Edit, LockTruck, MoveStop, SetQuantities, UnlockTruck, Unpin
from tasks.edit.pins_file import PINS_FILE, pins_workbook, without_pins_to
from tasks.edit.routes import IN_PLACE, EditableRoutes

__all__ = [
    "IN_PLACE",
    "PINS_FILE",
    "Edit",
    "EditableRoutes",
    "LockTruck",
    "MoveStop",
    "SetQuantities",
    "UnlockTruck",
    "Unpin",
    "pins_workbook",
    "without_pins_to",
]
