"""Where the dock and the stops lie on the page.

The projection is that of web maps, so street tiles can lie beneath it.
"""

import math
from dataclasses import dataclass

from schemas.plan import Version
from tasks.report.fleet import Stop, TripView, TruckView
from tasks.report.records import Row, rows

WIDTH, HEIGHT, MARGIN = 900, 600, 30
EQUATOR_KM = 40_075
SMALLEST_VIEW_KM = 1
MERCATOR_LIMIT_DEGREES = 85

Point = tuple[float, float]


@dataclass(frozen=True)
class Frame:
    """The part of the world in view. The world is a unit square, with north at the top."""

    left: float
    top: float
    scale: float
    km_per_unit: float

    def place(self, lat: float, lon: float) -> Point:
        x, y = _mercator(lat, lon)
        return round((x - self.left) * self.scale, 2), round((y - self.top) * self.scale, 2)


@dataclass(frozen=True)
class Path:
    """One trip's stops on the map."""

    truck: TruckView
    trip: TripView
    stops: list[tuple[Stop, Point]]


@dataclass(frozen=True)
class RouteMap:
    """Everything that the map shows, in the page's coordinates."""

    frame: Frame
    dock: Point | None
    paths: list[Path]
    unserved: list[tuple[Row, Point]]
    stops_off_map: int
    width: int = WIDTH
    height: int = HEIGHT


def route_map(version: Version, trucks: list[TruckView], unserved: set[str]) -> RouteMap | None:
    """Lay out the map. None when no customer of the day has coordinates."""
    visited = set(version.plan.stops["customer_id"])
    customers = version.day.customers.dropna(subset=["lat", "lon"])
    located = rows(customers[customers["customer_id"].isin(visited | unserved)])
    if not located:
        return None
    dock = version.day.settings.dock
    dock_at = [] if dock.lat is None or dock.lon is None else [(dock.lat, dock.lon)]
    frame = _frame_around([(customer.lat, customer.lon) for customer in located] + dock_at)
    points = {customer.customer_id: frame.place(customer.lat, customer.lon) for customer in located}
    paths = [
        Path(truck, trip, stops)
        for truck in trucks
        for trip in truck.trips
        if (stops := [(stop, at) for stop in trip.stops if (at := points.get(stop.visit.customer_id))])
    ]
    return RouteMap(
        frame,
        frame.place(*dock_at[0]) if dock_at else None,
        paths,
        [
            (customer, points[customer.customer_id])
            for customer in located
            if customer.customer_id in unserved
        ],
        stops_off_map=int((~version.plan.stops["customer_id"].isin(list(points))).sum()),
    )


def _frame_around(places: list[tuple[float, float]]) -> Frame:
    xs, ys = zip(*(_mercator(lat, lon) for lat, lon in places), strict=True)
    world_km = EQUATOR_KM * math.cos(math.radians(places[0][0]))
    least_span = SMALLEST_VIEW_KM / world_km
    scale = min(
        (WIDTH - 2 * MARGIN) / max(max(xs) - min(xs), least_span),
        (HEIGHT - 2 * MARGIN) / max(max(ys) - min(ys), least_span),
    )
    left, top = (min(xs) + max(xs) - WIDTH / scale) / 2, (min(ys) + max(ys) - HEIGHT / scale) / 2
    return Frame(left, top, scale, world_km / scale)


def _mercator(lat: float, lon: float) -> Point:
    lat = max(-MERCATOR_LIMIT_DEGREES, min(MERCATOR_LIMIT_DEGREES, lat))
    return lon / 360 + 0.5, 0.5 - math.asinh(math.tan(math.radians(lat))) / math.tau
