"""The tables of the rules that depend on the time of day: closures, traffic, breaks and doors."""

from solver.kernels.records import Int32


class Minute:
    progress: float
    """Percent-minutes that a truck has covered by now, had it driven since 0."""
    reached: Int32
    """An index by progress rather than by time: the first minute that has this row's share of the day's."""
    free_doors: Int32
    free_for: Int32
    """How long some door stays free, up to the length of a loading."""
    next_loading: Int32
    """The first start of a loading, from now, for which a door is free."""


class Closure:
    first_barred: Int32
    """The first start of service that would run into it."""
    opens: Int32
    trucks: Int32
    """The row of `may_call` that says which trucks it bars."""


class Loading:
    """When a trip has a door, in the plan being tried and in the accepted one. NOWHERE for never."""

    at: Int32
    accepted: Int32


class Call:
    """A departure, a stop or the end of a tour that is being timed."""

    place: int
    release: int
    service: int
    drive: int
    """To the next call, at full speed."""
    wish: int
    """The time that an estimate starts from."""
    ready: int
    due: int
    until: int
    """The latest start that is worth a look."""
    offset: int
    start: int
    rests_at: int
    """When a break starts on the way to the next call, or NEVER."""
    back_at: int
    """At the dock: when the truck came in."""
