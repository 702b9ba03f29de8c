"""A plan's flat tables as people think of them: trucks make trips, trips make stops."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import pandas as pd

from schemas.plan import Version

Row = SimpleNamespace
"""A row of a table, with its columns as attributes."""


@dataclass(frozen=True)
class Stop:
    visit: Row
    customer: Row | None
    """None if the customer has left the master table since the trip set out."""
    lines: list[Row]
    picks: list[Row]
    stranded: bool

    @property
    def name(self) -> str:
        return str(self.visit.customer_name or self.visit.customer_id)


@dataclass(frozen=True)
class TripView:
    route: Row
    stops: list[Stop]
    has_left: bool


@dataclass(frozen=True)
class TruckView:
    id: str
    index: int
    """Its place in the fleet, which picks its colour and dashes."""
    trips: list[TripView]

    @property
    def stops(self) -> list[Stop]:
        return [stop for trip in self.trips for stop in trip.stops]


def trucks_on_the_road(version: Version) -> list[TruckView]:
    plan = version.plan
    customers = {customer.customer_id: customer for customer in rows(version.day.customers)}
    lines = grouped(rows(plan.dispatch), "customer_id")
    picks = grouped(rows(plan.loads), "customer_id")
    visits = grouped(rows(plan.stops.sort_values("stop")), "truck_id")
    stranded = {row.customer_id for row in rows(plan.exceptions) if row.kind == "stranded"}
    pinned = plan.commitments.pinned_trips if plan.commitments else ()

    def stop(visit: Row) -> Stop:
        who = visit.customer_id
        return Stop(visit, customers.get(who), lines[who], picks[who], who in stranded)

    def trip(route: Row) -> TripView:
        stops = [stop(visit) for visit in visits[route.truck_id] if visit.trip == route.trip]
        return TripView(route, stops, (route.truck_id, route.trip) in pinned)

    return [
        TruckView(truck_id, index, [trip(route) for route in routes])
        for index, (truck_id, routes) in enumerate(grouped(rows(plan.routes), "truck_id").items())
    ]


def names(table: pd.DataFrame, id_column: str) -> dict[str, str]:
    """The name of each customer or product that has one."""
    return {key: name for key, name in zip(table[id_column], table["name"], strict=True) if name}


def rows(table: pd.DataFrame) -> list[Row]:
    """Plain Python values, with None for a blank number."""
    cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    columns = list(table.columns)
    return [Row(**dict(zip(columns, row, strict=True))) for row in cells]


def grouped(records: Iterable[Row], column: str) -> defaultdict[Any, list[Row]]:
    groups = defaultdict(list)
    for record in records:
        groups[getattr(record, column)].append(record)
    return groups
