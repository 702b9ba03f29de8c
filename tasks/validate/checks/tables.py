"""The checks of each table, in the order that lets each build on the last."""

from collections.abc import Collection

import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Advice, Phrase
from schemas.inputs import MASTER_OF
from schemas.settings import Settings
from tasks.faults import some_of
from tasks.validate.checks import (
    corrections,
    holds,
    hours,
    ids,
    ordered_values,
    packs,
    pallets,
    pins,
    places,
    repeats,
)
from tasks.validate.checks.schema import check_schema
from tasks.validate.table import Table


def check_customers(customers: Table, settings: Settings) -> None:
    places.check_coordinates(customers, settings)
    _check_master(customers, "customer_id")
    ids.check_no_customer_is_the_dock(customers)
    ids.unify_spelling(customers, "zone")
    ids.respell(customers, "zone", _ids(customers))
    times = customers.values
    times["preferred_until"] = times["preferred_until"].fillna(times["preferred"])
    ordered_values.check_window(customers, "earliest", "latest")
    ordered_values.check_window(customers, "preferred", "preferred_until")


def check_products(products: Table) -> None:
    _check_master(products, "product_id")
    packs.check_pack_weights(products)
    pallets.check_other_codes(products)


def check_trucks(trucks: Table) -> None:
    _check_master(trucks, "truck_id")
    ordered_values.check_window(trucks, "available_from", "available_until")
    hours.check_breaks(trucks)


def check_contracts(contracts: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    """Check the contracts. An id that a day's own (`replaced`) master table leaves out is no fault."""
    check_schema(contracts)
    _check_references(contracts, masters, allow_unknown_in=replaced)
    ordered_values.check_percentages(contracts)
    repeats.check_keys(contracts)


def check_plain_table(table: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    """Check a table that has no rules but those of its schema."""
    check_schema(table)
    _check_references(table, masters, allow_unknown_in=replaced)
    repeats.check_keys(table)


def check_holds(table: Table, products: Table | None, arrivals: Table) -> None:
    if table.values.empty:
        return
    check_schema(table)
    holds.check_goods_are_named(table)
    if products:
        holds.match_products(table, products)
    holds.match_suppliers(table, arrivals)


def check_closures(closures: Table, masters: dict[str, Table], replaced: Collection[str]) -> None:
    if closures.values.empty:
        return
    check_schema(closures)
    hours.check_spans(closures)
    hours.normalise_weekdays(closures)
    if customers := masters.get("customers"):
        known = [*_ids(customers), *sorted(set(customers.values["zone"].dropna()) - {""})]
        unknown = ids.respell(closures, "place", known)
        if "customers" in replaced:
            problem = Phrase("The day's customers have no such id or zone.")
            described = closures.faults_at(closures.values.index[unknown], "place", problem)
            closures.ignored_faults += [fault for _, fault in described]
        else:
            ids.note_empty_zones(closures, unknown, known)


def check_traffic(traffic: Table) -> None:
    if traffic.values.empty:
        return
    hours.check_speeds(traffic)
    check_schema(traffic)
    hours.check_spans(traffic)
    hours.normalise_weekdays(traffic)
    hours.check_overlaps(traffic)


def check_pins(table: Table, masters: dict[str, Table], pack_kg: "pd.Series[float]") -> None:
    """Check the pins. `masters` has the trucks too."""
    if table.values.empty:
        return
    check_schema(table)
    pins.check_required_cells(table)
    _check_references(table, masters)
    if trucks := masters.get("trucks"):
        ids.flag_unknown(
            table, "truck_id", ids.respell(table, "truck_id", _ids(trucks)), _ids(trucks), "trucks"
        )
    packs.check_units_written_once(table, pack_kg)
    packs.check_packs(table, pack_kg)
    pins.check_quantities(table)
    if customers := masters.get("customers"):
        pins.check_stops(table, customers)


def check_travel(travel: Table, customers: Table | None, settings: Settings, *, allow_unknown: bool) -> None:
    """Check the travel table.

    Legs of places that are no customers stay in the table, for the caller to drop.
    """
    check_schema(travel)
    if customers:
        known = [*_ids(customers), DOCK]
        unknown = {end: ids.respell(travel, end, known) for end in ("from_id", "to_id")}
        if not allow_unknown and any(rows.any() for rows in unknown.values()):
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
    ids.unify_spelling(orders, "order_id")
    repeats.check_copied_files(orders)
    repeats.check_pasted_blocks(orders)
    packs.check_units_written_once(orders, pack_kg)
    packs.check_packs(orders, pack_kg)
    if corrections.has_negative_rows(orders):
        corrections.net_negative_lines(orders, pack_kg)
        packs.check_packs(orders, pack_kg)
    check_schema(orders)
    ordered_values.check_ascending(orders, "min", "low", "quantity", "high", "max")
    repeats.check_resent_orders(orders)


def check_arrivals(arrivals: Table, masters: dict[str, Table], pack_kg: "pd.Series[float]") -> None:
    check_schema(arrivals)
    if "products" in masters:
        pallets.use_our_product_ids(arrivals, masters["products"])
    _check_references(arrivals, masters)
    for column in "pallet_id", "lot":
        ids.unify_spelling(arrivals, column)
    repeats.check_pallets_without_supplier(arrivals)
    pallets.tell_suppliers_apart(arrivals)
    repeats.check_copied_files(arrivals)
    # Without such a row, the goods that it takes back would be planned.
    arrivals.can_skip_rows &= not corrections.has_negative_rows(arrivals)
    arrivals.can_skip_rows &= not corrections.has_a_second_header(arrivals)
    packs.check_units_written_once(arrivals, pack_kg)
    packs.check_packs(arrivals, pack_kg)
    ordered_values.check_arrival_dates(arrivals)
    repeats.check_pallet_keys(arrivals)
    pallets.complete_pallets(arrivals)


def drop_faults_of_customers_without_orders(table: Table, customers: Table, orders: Table) -> None:
    """Drop the faulty rows of customers who have no order, from customers or a table about them."""
    if not table.row_faults:
        return
    given = table.values["customer_id"].loc[sorted(table.row_faults)].dropna()
    is_idle = given.isin(_ids(customers)) & ~given.isin(orders.values["customer_id"].unique())
    idle = given[is_idle & (given.str.upper() != DOCK)]
    faults = [fault for position in idle.index for fault in table.row_faults[position].values()]
    if faults:
        table.ignored_faults += faults
        files, names = some_of({fault.file for fault in faults}), some_of(set(idle))
        table.notes.append(
            Advice(
                terminal=Phrase(
                    "{file} has faults for {ids}, who ordered nothing. crossdock check shows what to mend.",
                    file=files,
                    ids=names,
                ),
                desk=Phrase(
                    "{file} has faults for {ids}, who ordered nothing. The day's Files page shows what to "
                    "mend, under What was read.",
                    file=files,
                    ids=names,
                ),
            )
        )
        table.drop(idle.index.tolist())


def _check_master(table: Table, id_column: str) -> None:
    check_schema(table)
    ids.unify_spelling(table, id_column)
    repeats.check_keys(table)


def _check_references(
    table: Table, masters: dict[str, Table], allow_unknown_in: Collection[str] = ()
) -> None:
    """Flag the ids that their master table lacks. A master that could not be read is not in `masters`."""
    for column, master in MASTER_OF.items():
        if column in table.values and master in masters:
            known = _ids(masters[master])
            unknown = ids.respell(table, column, known)
            if unknown.any():
                unknown = ids.read_labels(table, column, unknown, masters[master])
            if master not in allow_unknown_in:
                ids.flag_unknown(table, column, unknown, known, master)


def _ids(master: Table) -> list[str]:
    return list(master.values.iloc[:, 0].dropna())
