"""Changing a plan by hand: the edits that a planner can make, and the amendment that each one comes to."""

from tasks.edit.amendment import pin_change
from tasks.edit.edits import (
    Edit,
    LockTruck,
    MoveStop,
    SetQuantities,
    TakeOff,
    UnlockTruck,
    Unpin,
    check_quantity,
)
from tasks.edit.routes import EditableRoutes
from tasks.edit.step_files import DRAFT_NAME, StepFiles, changed_meanwhile

__all__ = [
    "DRAFT_NAME",
    "Edit",
    "EditableRoutes",
    "LockTruck",
    "MoveStop",
    "SetQuantities",
    "StepFiles",
    "TakeOff",
    "UnlockTruck",
    "Unpin",
    "changed_meanwhile",
    "check_quantity",
    "pin_change",
]
