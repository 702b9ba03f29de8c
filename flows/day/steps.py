"""How the steps of a flow are run."""

from collections.abc import Callable
from typing import ParamSpec, Protocol, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


class StepRunner(Protocol):
    """Wraps a step so that it runs as it is, as a Prefect task, or on a Dask worker."""

    def __call__(self, function: Callable[P, R], /) -> Callable[P, R]: ...


def directly(function: Callable[P, R], /) -> Callable[P, R]:
    """Run a step as it is, without Prefect."""
    return function
