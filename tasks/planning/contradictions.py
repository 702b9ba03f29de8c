"""Refuse edits that contradict trips which have left: no plan could honour both."""

from collections.abc import Iterator

import pandas as pd

from schemas.clock import format_clock
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from solver.problem import NO_ROAD, Problem
from solver.solution import Trip
from tasks.language import format_number
from tasks.planning.problem import grams
from tasks.planning.tables import arrivals_at_stops
from tasks.planning.wording import kg

SHOWN = 20


def refuse_contradictions(
    day: Day, balance: Balance, problem: Problem, trips: list[Trip], loads: pd.DataFrame
) -> None:
    """`trips` and `loads` are what has left, as `current.trips_of` and `current.loads_gone` give them."""
    missing = list(_missing_rows(day, loads))
    found = [*missing, *_pallets(day, balance, loads), *_orders(day, balance, problem, loads)]
    found += _loads(day, problem, loads)
    # With a stop missing, a trip's times no longer follow from each other.
    if not missing:
        found += _stops(day, balance, problem, trips)
        found += _shifts(day, problem, trips)
    if found:
        more = [f"and {len(found) - SHOWN} more"] if len(found) > SHOWN else []
        listed = "".join(f"  {fault}\n" for fault in [*found[:SHOWN], *more])
        raise InputRefused(
            f"These edits contradict trips that have already left:\n{listed}"
            "Put them back as they were, and settle those deliveries with the driver. Nothing was changed."
        )


def _where(day: Day, table: str, **key: str) -> str:
    """The file and row of each row that has this key."""
    if table not in day.origins:
        return table
    matches = (getattr(day, table)[list(key)] == pd.Series(key)).all(axis=1).to_numpy()
    origins = day.origins[table][matches]
    return " and ".join(
        f"{file}, row {row}" for file, row in zip(origins["file"], origins["row"], strict=True)
    )


def _files(day: Day, table: str) -> str:
    return ", ".join(day.origins[table]["file"].unique() if table in day.origins else []) or table


def _kg(amount: float) -> str:
    return f"{format_number(amount, 'en')} kg"


def _departure(loads: pd.DataFrame) -> str:
    first = loads.sort_values("departs_at").iloc[0]
    return f"on {first['truck_id']} at {format_clock(first['departs_at'])}"


def _missing_rows(day: Day, loads: pd.DataFrame) -> Iterator[str]:
    for (pallet, product, lot), gone in loads[loads["pallet"] < 0].groupby(
        ["pallet_id", "product_id", "lot"]
    ):
        goods = f"{product}, lot {lot}" if lot else product
        yield (
            f"{_files(day, 'arrivals')}: the row of pallet {pallet} ({goods}) "
            f"is missing, but {_kg(gone['kg'].sum())} of it left {_departure(gone)}."
        )
    for (customer, product), gone in loads[loads["line"] < 0].groupby(["customer_id", "product_id"]):
        yield (
            f"{_files(day, 'orders')}: the row of {customer}'s order of {product} is missing, "
            f"but {_kg(gone['kg'].sum())} left {_departure(gone)}."
        )
    for truck, gone in loads[~loads["truck_id"].isin(day.trucks["truck_id"])].groupby("truck_id"):
        yield (
            f"{_files(day, 'trucks')}: the row of {truck} is missing, but goods left {_departure(gone)}. "
            "For a breakdown, keep the row and use --without-truck."
        )


def _pallets(day: Day, balance: Balance, loads: pd.DataFrame) -> Iterator[str]:
    totals = loads.groupby("pallet").agg(gone_kg=("kg", "sum"), departs_at=("departs_at", "min"))
    pallets = balance.pallets.join(totals, how="inner")
    for row, pallet in zip(pallets.index, pallets.to_dict("records"), strict=True):
        if pallet["held"]:
            column = "temperature_c" if pallet["held"] == "temperature" else "best_before"
            fault = f"{column} would hold pallet {pallet['pallet_id']}"
        elif pallet["kg"] < round(pallet["gone_kg"], 3):
            fault = f"quantity gives pallet {pallet['pallet_id']} {_kg(pallet['kg'])}"
        elif pallet["ready_at"] is not None and pallet["ready_at"] > pallet["departs_at"]:
            fault = f"arrives_at has pallet {pallet['pallet_id']} ready at {format_clock(pallet['ready_at'])}"
        else:
            continue
        where = _where(day, "arrivals", **{name: pallet[name] for name in ("pallet_id", "product_id", "lot")})
        gone = loads[loads["pallet"] == row]
        yield f"{where}: {fault}, but {_kg(pallet['gone_kg'])} of it has left, first {_departure(gone)}."


def _orders(day: Day, balance: Balance, problem: Problem, loads: pd.DataFrame) -> Iterator[str]:
    loads = loads[loads["line"] >= 0]
    gone_kg = loads.groupby("line")["kg"].sum()
    for line in gone_kg.index[grams(gone_kg) > problem.lines.max[gone_kg.index]]:
        customer, product = balance.lines.loc[line, ["customer_id", "product_id"]]
        yield (
            f"{_where(day, 'orders', customer_id=customer, product_id=product)}: {customer} may now get at "
            f"most {_kg(kg(problem.lines.max[line]))} of {product}, but {_kg(gone_kg[line])} left "
            f"{_departure(loads[loads['line'] == line])}."
        )
    opened = grams(loads["kg"]) % problem.pack[problem.lines.product[loads["line"]]] > 0
    for product, gone in loads[opened].groupby("product_id"):
        product = str(product)
        yield (
            f"{_where(day, 'products', product_id=product)}: pack_kg does not divide the "
            f"{_kg(gone['kg'].iloc[0])} of {product} that left {_departure(gone.iloc[:1])}."
        )


def _loads(day: Day, problem: Problem, loads: pd.DataFrame) -> Iterator[str]:
    capacity = dict(zip(day.trucks["truck_id"], problem.trucks.capacity, strict=True))
    trips = loads.groupby(["truck_id", "trip"])["kg"].sum()
    for (truck, _), load in zip(trips.index, grams(trips), strict=True):
        if load > capacity.get(truck, load):
            yield (
                f"{_where(day, 'trucks', truck_id=truck)}: capacity_kg is {_kg(kg(capacity[truck]))}, "
                f"but {truck} left with {_kg(kg(load))}."
            )


def _stops(day: Day, balance: Balance, problem: Problem, trips: list[Trip]) -> Iterator[str]:
    customers, ids = problem.customers, balance.lines["customer_id"].unique()
    for trip in trips:
        truck = day.trucks["truck_id"].iloc[trip.truck]
        for stop, start, arrives in zip(
            trip.stops, trip.starts, arrivals_at_stops(problem, trip), strict=True
        ):
            if not customers.earliest[stop] <= start <= customers.latest[stop]:
                fault = "earliest and latest shut out"
            elif problem.trucks.capacity[trip.truck] > customers.max_truck[stop]:
                fault = "max_truck_kg bars"
            elif arrives > start:
                fault = "the travel time there, or service_minutes at the stop before, is now too long for"
            else:
                continue
            where = _where(day, "customers", customer_id=ids[stop])
            yield f"{where}: {fault} {truck}, which left to serve {ids[stop]} at {format_clock(start)}."


def _shifts(day: Day, problem: Problem, trips: list[Trip]) -> Iterator[str]:
    trucks = problem.trucks
    for truck in sorted({trip.truck for trip in trips}):
        own = [trip for trip in trips if trip.truck == truck]
        done = [trip.starts[-1] + problem.customers.service[trip.stops[-1]] for trip in own]
        back = [
            time + problem.duration[trip.stops[-1], problem.dock]
            for time, trip in zip(done, own, strict=True)
        ]
        began, ends = own[0].departs, back[-1] if trucks.returns[truck] else done[-1]
        broken = {
            "available_from": began < trucks.available_from[truck],
            "available_until": NO_ROAD > ends > trucks.available_until[truck],
            "max_minutes": NO_ROAD > ends > began + trucks.max_duration[truck],
            "max_trips": len(own) > trucks.max_trips[truck],
            "returns_to_dock": ends >= NO_ROAD,
            "the time to drive back and reload": any(
                time + problem.reload > trip.departs for time, trip in zip(back, own[1:], strict=False)
            ),
        }
        name = day.trucks["truck_id"].iloc[truck]
        left_at = ", ".join(format_clock(trip.departs) for trip in own)
        for column in filter(broken.get, broken):
            where = _where(day, "trucks", truck_id=name)
            yield f"{where}: {column} rules out what {name} set out to do at {left_at}."
