"""A loading that has begun stays at its door and its time."""

from solver.problem import Doors, Supply
from solver.solution import Trip
from tasks.solve.picks import Pick


def with_begun_loadings(
    trips: list[Trip], to_come: list[Trip], picks: list[Pick], stock: Supply, doors: Doors, now: int
) -> list[Trip]:
    """Put each loading that has begun back at its door and its time.

    The search loads as late as it can, which would move it to another time in the past. It is not put back if
    the trip now takes a pallet that was not ready then, or if its door is taken.
    """
    begun = {trip.truck: trip for trip in reversed(to_come) if trip.draws_at < now}
    kept = {}
    for number, trip in enumerate(trips):
        old = begun.pop(trip.truck, None) if trip.departs >= now else None
        if old is None or old.door is None or old.door >= len(doors.free_from):
            continue
        ready = max(stock.ready[pick.pallet] for pick in picks if pick.trip == number)
        if max(ready, doors.loads_from[trip.truck]) <= old.draws_at <= trip.draws_at < now:
            kept[number] = trip._replace(loads_at=old.loads_at, door=old.door)
    while True:
        restored = [kept.get(number, trip) for number, trip in enumerate(trips)]
        clashing = [number for number in kept if _shares_a_door(restored[number], restored, doors.loading)]
        if not clashing:
            return restored
        del kept[clashing[0]]


def _shares_a_door(trip: Trip, trips: list[Trip], minutes: int) -> bool:
    return (
        sum(other.door == trip.door and abs(other.draws_at - trip.draws_at) < minutes for other in trips) > 1
    )
