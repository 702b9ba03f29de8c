"""Which trip is loaded at which door, and when."""

from collections import defaultdict

from tasks.report.fleet import TripView, TruckView


def door_schedule(trucks: list[TruckView]) -> dict[int, list[tuple[TruckView, TripView]]]:
    """List each door's trips in order of time. Empty where the dock's doors are not planned."""
    loaded = [(truck, trip) for truck in trucks for trip in truck.trips if trip.loading]
    by_door = defaultdict(list)
    for truck, trip in sorted(loaded, key=lambda pair: (pair[1].route.door, pair[1].route.loads_at)):
        by_door[trip.route.door].append((truck, trip))
    return dict(by_door)
