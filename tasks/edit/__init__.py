"""Changing a plan by hand: the edits that a planner can make, and the amendment that each one comes to."""

from tasks.edit.edits import Edit, LockTruck, MoveStop, SetQuantities, TakeOff, UnlockTruck, Unpin
from tasks.edit.pin_change import pin_change
from tasks.edit.routes import EditableRoutes

__all__ = [
    "Edit",
    "EditableRoutes",
    "LockTruck",
    "MoveStop",
    "SetQuantities",
    "TakeOff",
    "UnlockTruck",
    "Unpin",
    "pin_change",
]
