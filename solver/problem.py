"""A day as arrays.

Weights are whole grams, prices of weight are per kg, and times are whole numbers of any one unit.
Customers count from 0, and the dock is the last row and column of the travel matrices.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

NO_ROAD = 10**9
"""The duration of a leg that cannot be driven. Every time of day is far below it."""
UNLIMITED = 10**15
"""For `Customers.max_truck` and `Trucks.max_duration` where there is no limit."""
GRAMS_PER_KG = 1000
PINNED_QUANTITY = 2**62
"""The priority of a line that gives way to nothing, not even to a pinned stop that needs its goods."""


class Customers(NamedTuple):
    earliest: Ints
    latest: Ints
    preferred: Ints
    """Equal to `earliest` where there is no preference."""
    preferred_until: Ints
    """Equal to `latest` where there is no preference."""
    early_cost: Floats
    late_cost: Floats
    service: Ints
    max_truck: Ints


class Trucks(NamedTuple):
    capacity: Ints
    fixed_cost: Floats
    cost_factor: Floats
    available_from: Ints
    available_until: Ints
    returns: NDArray[np.bool_]
    max_trips: Ints
    max_duration: Ints


class Lines(NamedTuple):
    """At most one line per customer and product, sorted by customer."""

    customer: Ints
    product: Ints
    ordered: Ints
    min: Ints
    low: Ints
    high: Ints
    max: Ints
    under_cost: Floats
    over_cost: Floats


class Supply(NamedTuple):
    """Usable goods in whole packs, in any order. Goods already on the dock are ready at 0."""

    product: Ints
    grams: Ints
    ready: Ints


class Volumes(NamedTuple):
    """In any one unit of room."""

    per_gram: Floats
    """By product."""
    capacity: Floats
    """By truck. Infinite where only weight counts."""


class ShelfLife(NamedTuple):
    """A line takes only goods with at least as much life left as it needs."""

    left: Ints
    """By entry of the supply."""
    needed: Ints
    """By line."""


class Closures(NamedTuple):
    """Service by one of `trucks` ends by `shuts`, or starts from `opens`."""

    customer: Ints
    shuts: Ints
    opens: Ints
    trucks: NDArray[np.bool_]
    """By closure and truck."""


class Breaks(NamedTuple):
    """By truck. One that leaves before `earliest` and works past `latest` starts a break between them."""

    length: Ints
    """0 for no break."""
    earliest: Ints
    latest: Ints


class Doors(NamedTuple):
    free_from: Ints
    """By door."""
    loading: int
    """How long each trip has a door to itself."""
    loads_from: Ints
    """By truck, the earliest that its first trip may be loaded."""


class Pins(NamedTuple):
    """Calls that are made whenever they can bring something. No other truck or trip calls there."""

    customer: Ints
    truck: Ints
    trip: Ints
    """From 1, or 0 for any."""
    order: Ints
    """These never fall along a trip. 0 for any place."""


class RecentFill(NamedTuple):
    """By line. A product's shortage is shared so that `filled` over `ordered` ends as even as it can."""

    ordered: Ints
    """Lately and today. 0 for a line that does not take turns."""
    filled: Ints
    """Before today."""


class Habit(NamedTuple):
    truck: Ints
    """By customer, or -1."""
    cost: float
    """What the search must save to serve a customer by another. Not part of the score."""


class LaterNeeds(NamedTuple):
    """Leftovers with that much life left save a later day money. That is not part of the score."""

    product: Ints
    grams: Ints
    saving: Floats
    """Per kg. One below 0 holds for all further leftovers of the product too."""
    life: Ints
    """As in `ShelfLife`. Without that rule, all goods keep."""


@dataclass(frozen=True)
class Problem:
    """From `volumes` on, each field is a rule that None switches off.

    Closures, traffic, breaks and doors are timed unit by unit, so give those days in minutes.
    """

    duration: NDArray[np.int32]
    cost: Floats
    customers: Customers
    trucks: Trucks
    lines: Lines
    supply: Supply
    pack: Ints
    """Grams in a pack of each product; 1 for loose goods."""
    reload: int = 0
    leftover_cost: float | None = None
    """Per kg. Without it, less leftover ranks above any cost."""
    move_cost: float = 0.0
    """What the search must save to take a customer off the truck it has in `start`. Not part of the score."""
    volumes: Volumes | None = None
    suitable: NDArray[np.bool_] | None = None
    """By customer and truck, whether it may call, its size aside."""
    max_stops: Ints | None = None
    """By customer, how many trips may call."""
    shelf_life: ShelfLife | None = None
    closures: Closures | None = None
    speed_pct: Floats | None = None
    """By unit of time from 0, the percentage of a unit of a leg that is covered in it. Then 100."""
    wage: Floats | None = None
    """By truck, the cost of a unit of time from its first departure to the end of its work."""
    breaks: Breaks | None = None
    doors: Doors | None = None
    back_at: Ints | None = None
    """By truck, when it came back from earlier trips, or -1. Wages run from then, and a break is owed."""
    pins: Pins | None = None
    priority: Ints | None = None
    """By line. Breach is settled for the highest first."""
    change_cost: float = 0.0
    """Per kg by which a line differs from its order."""
    recent_fill: RecentFill | None = None
    habit: Habit | None = None
    later_needs: LaterNeeds | None = None
    """Only with a `leftover_cost`."""

    @property
    def dock(self) -> int:
        return len(self.customers.earliest)
