"""Plan a frozen-food cross-dock's trucks from Python. See docs/reference/python.md.

import crossdock

today = crossdock.plan("my-site", "2027-01-04", seconds=10)
today.stops
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crossdock import own_packages

own_packages.put_first()

from schemas.errors import CrossdockError, InputRefused  # noqa: E402

if TYPE_CHECKING:
    from crossdock.api import check, close, load, plan, publish, query, replan, restore
    from crossdock.results import CheckedDay, DayPlan, RecordedDay

__all__ = [
    "CheckedDay",
    "CrossdockError",
    "DayPlan",
    "InputRefused",
    "RecordedDay",
    "check",
    "close",
    "load",
    "plan",
    "publish",
    "query",
    "replan",
    "restore",
]


def __getattr__(name: str) -> Any:
    """Load pandas only for those who use the API, so that the command line starts at once."""
    if name not in __all__:
        # not for planners
        raise AttributeError(f"module 'crossdock' has no attribute {name!r}")
    return getattr(import_module("crossdock.api"), name)


def __dir__() -> list[str]:
    return __all__
