"""The tables of one search.

A truck's day is a tour: a row of slots that starts at the dock, has the dock again before each further
trip, and closes with the truck's end place. An idle truck has just the first and the last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.clock_state import Call, Closure, Loading, Minute
from solver.kernels.records import Float32, Int32, Records

NOWHERE = -1
IDLE_LENGTH = 2
NEVER = 10**9
IMPOSSIBLE = 1e30


class Leg:
    cost: Float32
    duration: Int32
    """With the service before it, and the reload after it if it leads to the dock."""


class Customer:
    earliest: Int32
    latest: Int32
    preferred: int
    preferred_until: int
    early_weight: int
    late_weight: int
    access: Int32
    """Its row of `may_call`."""
    next_visit: Int32
    """A ring through the visits of a split order. Otherwise itself."""
    ordered: float
    first_line: Int32
    end_line: Int32
    service: Int32
    first_closure: Int32
    end_closure: Int32
    truck: Int32
    home: Int32
    """The truck that it costs `move_cost` to leave."""
    pinned_trip: Int32
    pinned_order: Int32
    """0 for any."""
    needs: Int32
    """When its goods could be ready."""
    draws_at: Int32
    """In the accepted plan it has goods that are ready by then."""
    wanted: bool
    """There is something that could be delivered to it."""
    must_call: bool
    """It is wanted, and pinned."""
    waiting: bool
    """Wanted, but not served in the accepted plan."""
    spare: bool
    """Likewise, but the other visits of its split order seem to be enough."""


class Truck:
    capacity: int
    """Rounded down to what whole packs can fill."""
    room: float
    fixed_cost: float
    cost_factor: float
    available_from: Int32
    available_until: Int32
    max_duration: Int32
    max_trips: Int32
    first_trip: Int32
    end_place: Int32
    next_alike: Int32
    wage: int
    start_wage: int
    """Weights, on ending later and on leaving sooner."""
    idle_wages: float
    """The money that those weights come to when it does no work."""
    break_length: Int32
    break_from: Int32
    break_until: Int32
    loads_from: Int32
    back_at: Int32
    clocked: bool
    """Closures, traffic, a break or doors bear on it. Its tour is estimated first, and then timed exactly."""
    timed: bool
    """Its times have a cost or a length limit, so hard windows alone do not settle them."""
    closed: bool
    """Another thread is working on it."""
    touched: bool


class Slot:
    place: Int32
    ready: Int32
    """The earliest that service can start, or the trip leave."""
    due: Int32
    """The latest."""
    offset: Int32
    """Time since the first departure, if the truck never waited."""
    leg: Int32
    """Names the onward leg that the next two fields hold. Looking one up usually misses the cache."""
    leg_cost: Float32
    leg_duration: Int32
    release: Int32
    """At the dock: the trip waits for goods until then."""
    starts: Int32
    """At the cheapest times. At the dock: the latest departure that costs nothing more."""
    loads_before: Int32
    """At the dock: how long before that its loading starts."""
    hurry_cost: Float32
    """Per unit of time, for starting this visit sooner, and with it those that it would push."""
    delay_cost: Float32


class Tour:
    length: Int32
    trips: Int32
    cost: float
    """Fixed, travel, time and move costs."""
    time_cost: float
    load_cost: float
    """An estimate of what squeezing its trips into the truck costs."""
    accepted_cost: float
    accepted_load_cost: float
    estimated: bool
    """It is yet to be timed exactly."""


class Window:
    """A visit's times less its offset, so that visits need only be in order."""

    earliest: int
    latest: int
    preferred: int
    preferred_until: int
    early_weight: int
    late_weight: int
    start: int


class Kink:
    at: int
    weight: int


class Walk:
    """The day's constants, then the knobs that Python turns, then the counters of the search."""

    dock: int
    time_unit: float
    """Money for one unit of weight over one unit of time."""
    move_cost: float
    missed_call: float
    """What a pinned stop that is not made counts as: more than all breach. 0 without pins."""
    has_waves: bool
    has_volume: bool
    has_splits: bool
    has_clock: bool
    has_traffic: bool
    reload: int
    loading: int
    """0 without doors."""
    minutes_per_progress: float
    quiet_from: int
    """No rule makes it pay to leave later than this."""
    near_count: int
    """Insertion tries the tours of this many neighbours."""
    mean_removed: float
    longest_string: float
    scatter_odds: float
    fleet_odds: float
    way_odds: float
    """Of clearing part of a tour for an unserved customer."""
    trip_odds: float
    pack_effort: int
    """Backtracks for pricing a plan in whole packs. With 0 it is priced as if packs could be opened."""

    building: bool
    """Each insertion is timed exactly at once, so that the next sees which doors are left."""
    finishing: bool
    """Ties in time go to the shortest trips, not to the latest departures."""
    loads_early: bool
    temperature: float
    cooling: float
    overload_price: float
    flow_allowance: float
    """The work on quantities that each iteration earns, in arcs scanned."""

    seed: int
    draws: int
    visit: int
    removed: int
    touched: int
    levels: int
    """The prices at which `demand` is known: 1 while quantities are frozen."""
    columns: int
    credit: float
    unserved: int
    overloaded: int


class RunningScore:
    breach: float
    leftover: float
    cost: float


class Search(NamedTuple):
    walk: Walk
    customers: Records[Customer]
    trucks: Records[Truck]
    kinds: NDArray[np.int32]
    """The first truck of each set of identical ones."""
    may_call: NDArray[np.bool_]
    legs_from: Records[Leg]
    legs_into: Records[Leg]
    """The transpose, so that both legs of an insertion are read along a row."""
    near: NDArray[np.int32]
    tours: Records[Tour]
    slots: Records[Slot]
    demand: NDArray[np.float64]
    """Grams that each customer, and after them each trip, would take at each price of truck space."""
    level_steps: NDArray[np.float64]
    """How much dearer a gram of space is at each level than at the one before."""
    removed: NDArray[np.int32]
    touched: NDArray[np.int32]
    shortlist: NDArray[np.int32]
    seen: NDArray[np.int64]
    """The last visit that met each truck, and at the end, that met an unserved customer."""
    windows: Records[Window]
    kinks: Records[Kink]
    minutes: Records[Minute]
    closures: Records[Closure]
    loadings: Records[Loading]
    calls: Records[Call]
    trellis: NDArray[np.int64]


class Snapshot(NamedTuple):
    score: RunningScore
    tours: Records[Tour]
    slots: Records[Slot]
