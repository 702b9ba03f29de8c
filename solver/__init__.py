"""Routes, times and quantities for one day: arrays in, arrays out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.problem import (
    Breaks,
    Closures,
    Customers,
    Doors,
    Habit,
    LaterNeeds,
    Lines,
    Pins,
    Problem,
    RecentFill,
    ShelfLife,
    Supply,
    Trucks,
    Volumes,
)
from solver.solution import Budget, Route, Solution

if TYPE_CHECKING:
    from solver.methods import solve
    from solver.search.finish import complete

__all__ = [
    "Breaks",
    "Budget",
    "Closures",
    "Customers",
    "Doors",
    "Habit",
    "LaterNeeds",
    "Lines",
    "Pins",
    "Problem",
    "RecentFill",
    "Route",
    "ShelfLife",
    "Solution",
    "Supply",
    "Trucks",
    "Volumes",
    "complete",
    "solve",
]

_COMPILED = {"solve": "solver.methods", "complete": "solver.search.finish"}


def __getattr__(name: str) -> Any:
    """Import numba only for those who solve, not for those who need just the types."""
    if name not in _COMPILED:
        raise AttributeError(name)
    return getattr(import_module(_COMPILED[name]), name)
