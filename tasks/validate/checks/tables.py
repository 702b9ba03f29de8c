"""All the checks, in the order that lets each build on the last."""

from collections.abc import Collection

from schemas.day import DOCK
from schemas.settings import Settings
from tasks.faults import some_of
from tasks.language import Phrase
from tasks.validate.checks import ids, order, packs, places, repeats
from tasks.validate.checks.columns import check_columns
from tasks.validate.table import Table

_MASTER_OF = {"customer_id": "customers", "product_id": "products"}


def check_customers(customers: Table, settings: Settings) -> None:
    places.check_coordinates(customers, settings)
    _check_master(customers, "customer_id")
    ids.check_no_customer_is_the_dock(customers)
    times = customers.values
    times["preferred_until"] = times["preferred_until"].fillna(times["preferred"])
    order.check_window(customers, "earliest", "latest")
    order.check_window(customers, "preferred", "preferred_until")


def check_products(products: Table) -> None:
    _check_master(products, "product_id")
    packs.check_pack_weights(products)


def check_trucks(trucks: Table) -> None:
    _check_master(trucks, "truck_id")
    order.check_window(trucks, "available_from", "available_until")


def check_contracts(contracts: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    """Contracts for customers or products that a day's own master table leaves out are simply not needed."""
    check_columns(contracts)
    _check_references(contracts, masters, excused=replaced)
    order.check_percentages(contracts)
    repeats.check_keys(contracts)


def check_travel(travel: Table, customers: Table | None, *, excuse_unknown: bool) -> list[Phrase]:
    """Returns notes. Legs of places that are no customers stay in the table, for the caller to drop."""
    check_columns(travel)
    notes = []
    if customers:
        known = [*_ids(customers), DOCK]
        unknown = {end: ids.respell(travel, end, known) for end in ("from_id", "to_id")}
        if not excuse_unknown and any(rows.any() for rows in unknown.values()):
            former = ids.former_places(travel, unknown)
            for end, rows in unknown.items():
                ids.flag_unknown(travel, end, rows & ~travel.values[end].isin(former), known, "customers")
            if former:
                notes.append(
                    Phrase(
                        "The legs of {ids} were ignored, as customers has no such ids.", ids=some_of(former)
                    )
                )
    repeats.check_keys(travel)
    return notes


def check_orders(orders: Table, masters: dict[str, Table]) -> None:
    _check_daily(orders, masters, "order_id")
    order.check_ascending(orders, "min", "low", "quantity", "high", "max")
    repeats.check_resent_orders(orders)


def check_arrivals(arrivals: Table, masters: dict[str, Table]) -> None:
    _check_daily(arrivals, masters, "pallet_id", "lot")
    order.check_arrival_dates(arrivals)
    repeats.check_pallet_keys(arrivals)


def _check_master(table: Table, id_column: str) -> None:
    check_columns(table)
    ids.unify(table, id_column)
    repeats.check_keys(table)


def _check_daily(table: Table, masters: dict[str, Table], *own_ids: str) -> None:
    check_columns(table)
    _check_references(table, masters)
    for column in own_ids:
        ids.unify(table, column)
    if "products" in masters:
        packs.check_packs(table, masters["products"])
    repeats.check_copied_files(table)


def _check_references(table: Table, masters: dict[str, Table], excused: Collection[str] = ()) -> None:
    """`masters` lacks a table that could not be read, against which every id would seem unknown."""
    for column, master in _MASTER_OF.items():
        if column in table.values and master in masters:
            known = _ids(masters[master])
            unknown = ids.respell(table, column, known)
            if master not in excused:
                ids.flag_unknown(table, column, unknown, known, master)


def _ids(master: Table) -> list[str]:
    return list(master.values.iloc[:, 0].dropna())
