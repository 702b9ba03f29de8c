"""Changing a published plan by hand: each edit is a pin in a draft, priced at once, and can be undone."""

from flows.editing.draft import HandDraft
from flows.editing.edits import Edit, LockTruck, MoveStop, SetQuantities, UnlockTruck, Unpin
from flows.editing.publishing import lift_pins, publish_by_hand

__all__ = [
    "Edit",
    "HandDraft",
    "LockTruck",
    "MoveStop",
    "SetQuantities",
    "UnlockTruck",
    "Unpin",
    "lift_pins",
    "publish_by_hand",
]
