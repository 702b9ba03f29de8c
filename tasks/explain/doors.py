"""Whether busy doors keep a truck from leaving in time."""

from schemas.clock import format_clock
from schemas.i18n import Phrase
from tasks.explain.obstacles import Obstacle
from tasks.solve import SolvedDay


def doors_busy(solved: SolvedDay, ready: int, last_departure: int) -> Obstacle | None:
    """Blame the doors, unless one more loading fits between those times with the others as they are."""
    if (doors := solved.problem.doors) is None:
        return None
    first, starts = max(ready, solved.now), [trip.draws_at for trip in solved.trips if trip.door is not None]

    def is_free(start: int) -> bool:
        moments = [start, *(other for other in starts if start < other < start + doors.loading)]
        return all(
            sum(other <= time < other + doors.loading for other in starts) < len(doors.free_from)
            for time in moments
        )

    chances = {first, *(start + doors.loading for start in starts)}
    if any(is_free(start) for start in chances if first <= start <= last_departure - doors.loading):
        return None
    return Obstacle(
        "doors",
        Phrase("no door is free in time"),
        Phrase(
            "A truck for this customer must leave by {departs}, and no door is free to load it after "
            "{ready}. Open another door, load more quickly (loading_minutes), or agree a later delivery.",
            departs=format_clock(last_departure),
            ready=format_clock(first),
        ),
    )
