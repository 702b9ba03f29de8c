"""What the solver is given to spend, and what it returns."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from solver.problem import Ints


@dataclass(frozen=True)
class Budget:
    """Seconds or iterations. With neither, a count of iterations that suits the day's size."""

    seconds: float | None = None
    iterations: int | None = None
    threads: int = 1


class Score(NamedTuple):
    """Compares as plans are ranked. `leftover` is 0 where leftovers are priced into `cost`."""

    breach: int
    leftover: int
    cost: float


class Route(NamedTuple):
    """One trip before it is timed. A truck's routes are listed in the order they are driven."""

    truck: int
    stops: tuple[int, ...]
    release: int | None = None
    """The trip waits until then, and draws on goods ready by then. None: for all that its stops ordered."""


class Trip(NamedTuple):
    truck: int
    stops: tuple[int, ...]
    departs: int
    starts: tuple[int, ...]
    """When service starts at each stop."""
    split_loads: tuple[tuple[int, int], ...] = ()
    """For each line of a customer that other trips call at too: its number, and the grams on this trip."""
    loads_at: int | None = None
    door: int | None = None
    """Where there are doors. They count from 0."""
    services: tuple[int, ...] | None = None
    """How long each service takes, where that is not as the problem says."""

    @property
    def draws_at(self) -> int:
        """It carries goods that are ready by then."""
        return self.departs if self.loads_at is None else self.loads_at

    @property
    def route(self) -> Route:
        return Route(self.truck, self.stops, self.draws_at)


def trip_numbers(trips: Iterable[Route | Trip]) -> list[int]:
    """Which of its truck's trips each is, from 1."""
    numbers: defaultdict[int, Iterator[int]] = defaultdict(lambda: count(1))
    return [next(numbers[trip.truck]) for trip in trips]


@dataclass(frozen=True)
class Solution:
    trips: tuple[Trip, ...]
    """By truck, then by departure."""
    delivered: Ints
    """Grams for each line."""
    score: Score
    iterations: int = 0
    seconds: float = 0.0
    lower_bound: float | None = None
    proven_optimal: bool | None = None
    breaks: dict[int, int] = field(default_factory=dict)
    """By truck, when its break starts."""

    @property
    def routes(self) -> list[Route]:
        return [trip.route for trip in self.trips]


class Progress(NamedTuple):
    compiling: bool
    done: float
    """The share of the budget that is spent, from 0 to 1."""
    best: Score | None


OnProgress = Callable[[Progress], None]


class Unsupported(ValueError):
    """The chosen method cannot model this day. The text says why, and what to use instead."""
