"""All the checks, in the order that lets each build on the last."""

from collections.abc import Collection

import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Phrase
from schemas.inputs import MASTER_OF
from schemas.settings import Settings
from tasks.faults import some_of
from tasks.validate.checks import corrections, holds, hours, ids, order, packs, pallets, pins, places, repeats
from tasks.validate.checks.columns import check_columns
from tasks.validate.table import Table


def check_customers(customers: Table, settings: Settings) -> None:
    places.check_coordinates(customers, settings)
    _check_master(customers, "customer_id")
    ids.check_no_customer_is_the_dock(customers)
    ids.unify(customers, "zone")
    ids.respell(customers, "zone", _ids(customers))
    times = customers.values
    times["preferred_until"] = times["preferred_until"].fillna(times["preferred"])
    order.check_window(customers, "earliest", "latest")
    order.check_window(customers, "preferred", "preferred_until")


def check_products(products: Table) -> None:
    _check_master(products, "product_id")
    packs.check_pack_weights(products)
    pallets.check_other_codes(products)


def check_trucks(trucks: Table) -> None:
    _check_master(trucks, "truck_id")
    order.check_window(trucks, "available_from", "available_until")
    hours.check_breaks(trucks)


def check_contracts(contracts: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    """Contracts for customers or products that a day's own master table leaves out are simply not needed."""
    check_columns(contracts)
    _check_references(contracts, masters, excused=replaced)
    order.check_percentages(contracts)
    repeats.check_keys(contracts)


def check_plain_table(table: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    """For a table with no rules but those of its schema."""
    check_columns(table)
    _check_references(table, masters, excused=replaced)
    repeats.check_keys(table)


def check_holds(table: Table, products: Table | None, arrivals: Table) -> None:
    if table.values.empty:
        return
    check_columns(table)
    holds.check_names_goods(table)
    if products:
        holds.match_products(table, products)
    holds.match_suppliers(table, arrivals)


def check_closures(closures: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    if closures.values.empty:
        return
    check_columns(closures)
    hours.check_spans(closures)
    hours.settle_weekdays(closures)
    if customers := masters.get("customers"):
        known = [*_ids(customers), *sorted(set(customers.values["zone"].dropna()) - {""})]
        unknown = ids.respell(closures, "place", known)
        if "customers" in replaced:
            problem = "The day's customers have no such id or zone."
            described = closures.describe(closures.values.index[unknown], "place", problem)
            closures.excused += [fault.render() for _, fault in described]
        else:
            ids.flag_unknown(closures, "place", unknown, known, "customers, as a customer_id or a zone")


def check_traffic(traffic: Table) -> None:
    if traffic.values.empty:
        return
    hours.check_speeds(traffic)
    check_columns(traffic)
    hours.check_spans(traffic)
    hours.settle_weekdays(traffic)
    hours.check_overlaps(traffic)


def check_pins(table: Table, masters: dict[str, Table], pack_kg: "pd.Series[float]") -> None:
    """`masters` has the trucks and the orders too."""
    if table.values.empty:
        return
    check_columns(table)
    pins.check_halves(table)
    _check_references(table, masters)
    if trucks := masters.get("trucks"):
        ids.flag_unknown(
            table, "truck_id", ids.respell(table, "truck_id", _ids(trucks)), _ids(trucks), "trucks"
        )
    packs.check_units_written_once(table, pack_kg)
    packs.check_packs(table, pack_kg)
    pins.check_quantities(table, masters.get("orders"))
    if customers := masters.get("customers"):
        pins.check_calls(table, customers)


def check_travel(travel: Table, customers: Table | None, settings: Settings, *, excuse_unknown: bool) -> None:
    """Legs of places that are no customers stay in the table, for the caller to drop."""
    check_columns(travel)
    if customers:
        known = [*_ids(customers), DOCK]
        unknown = {end: ids.respell(travel, end, known) for end in ("from_id", "to_id")}
        if not excuse_unknown and any(rows.any() for rows in unknown.values()):
            former = ids.former_places(travel, unknown)
            dock = ids.names_for_the_dock(travel, unknown, settings.dock.name)
            for end, rows in unknown.items():
                ids.flag_unknown(
                    travel, end, rows & ~travel.values[end].isin(former), known, "customers", dock
                )
            if former:
                travel.notes.append(
                    Phrase(
                        "The legs of {ids} were ignored, as customers has no such ids.", ids=some_of(former)
                    )
                )
    repeats.check_keys(travel)


def check_orders(orders: Table, masters: dict[str, Table], pack_kg: "pd.Series[float]") -> None:
    _check_references(orders, masters)
    orders.can_skip_rows &= not corrections.has_a_second_header(orders)
    ids.unify(orders, "order_id")
    repeats.check_copied_files(orders)
    repeats.check_pasted_blocks(orders)
    packs.check_units_written_once(orders, pack_kg)
    packs.check_packs(orders, pack_kg)
    if corrections.has_negative_rows(orders):
        corrections.net_negative_lines(orders, pack_kg)
        packs.check_packs(orders, pack_kg)
    check_columns(orders)
    order.check_ascending(orders, "min", "low", "quantity", "high", "max")
    repeats.check_resent_orders(orders)


def check_arrivals(arrivals: Table, masters: dict[str, Table], pack_kg: "pd.Series[float]") -> None:
    check_columns(arrivals)
    if "products" in masters:
        pallets.use_our_product_ids(arrivals, masters["products"])
    _check_references(arrivals, masters)
    for column in "pallet_id", "lot":
        ids.unify(arrivals, column)
    pallets.tell_suppliers_apart(arrivals)
    repeats.check_copied_files(arrivals)
    # Without such a row, the goods that it takes back would be planned.
    arrivals.can_skip_rows &= not corrections.has_negative_rows(arrivals)
    arrivals.can_skip_rows &= not corrections.has_a_second_header(arrivals)
    packs.check_units_written_once(arrivals, pack_kg)
    packs.check_packs(arrivals, pack_kg)
    order.check_arrival_dates(arrivals)
    repeats.check_pallet_keys(arrivals)
    pallets.complete_pallets(arrivals)


def excuse_idle_customers(table: Table, customers: Table, orders: Table) -> None:
    """Set aside the faulty rows of customers who have no order, in customers or a table about them."""
    if not table.row_faults:
        return
    given = table.values["customer_id"].loc[sorted(table.row_faults)].dropna()
    is_idle = given.isin(_ids(customers)) & ~given.isin(orders.values["customer_id"].unique())
    idle = given[is_idle & (given.str.upper() != DOCK)]
    faults = [fault for position in idle.index for fault in table.row_faults[position].values()]
    if faults:
        table.excused += [fault.render() for fault in faults]
        table.notes.append(
            Phrase(
                "{file} has faults for {ids}, who ordered nothing. crossdock check shows what to mend.",
                file=some_of({fault.file for fault in faults}),
                ids=some_of(set(idle)),
            )
        )
        table.drop(idle.index.tolist())


def _check_master(table: Table, id_column: str) -> None:
    check_columns(table)
    ids.unify(table, id_column)
    repeats.check_keys(table)


def _check_references(table: Table, masters: dict[str, Table], excused: Collection[str] = ()) -> None:
    """`masters` lacks a table that could not be read, against which every id would seem unknown."""
    for column, master in MASTER_OF.items():
        if column in table.values and master in masters:
            known = _ids(masters[master])
            unknown = ids.respell(table, column, known)
            if master not in excused:
                ids.flag_unknown(table, column, unknown, known, master)


def _ids(master: Table) -> list[str]:
    return list(master.values.iloc[:, 0].dropna())
