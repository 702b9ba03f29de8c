"""Checks for pins that are incomplete or contradictory. Whether a plan can keep one is checked later."""

from schemas.i18n import Phrase
from tasks.validate.table import Table


def check_required_cells(pins: Table) -> None:
    """Flag the pins that pin nothing, or lack a cell that another of their cells needs."""
    given = pins.cells.reindex(columns=pins.values.columns, fill_value="") != ""
    pins.flag(
        ~given["truck_id"] & ~given["quantity"] & ~given["product_id"],
        "truck_id",
        Phrase("This row pins nothing. Give a truck_id, or a product_id and a quantity."),
    )
    for column, other in (
        ("trip", "truck_id"),
        ("stop", "truck_id"),
        ("quantity", "product_id"),
        ("product_id", "quantity"),
    ):
        pins.flag(
            given[column] & ~given[other],
            other,
            Phrase("A pin with a {column} needs this too. Fill it in.", column=column),
        )


def check_quantities(pins: Table) -> None:
    """Flag the quantities that are pinned twice."""
    key = ["customer_id", "product_id"]
    rows = pins.valid_values(*key, "quantity")
    is_pinned = rows.notna().all(axis=1)
    pins.flag(
        is_pinned & rows[key].where(is_pinned).duplicated(keep=False),
        "quantity",
        Phrase("This customer's product is pinned in several rows. Keep one."),
    )


def check_stops(pins: Table, customers: Table) -> None:
    """Flag the customers pinned to two places on a trip, or to more trips than their max_stops.

    A row for any trip of a truck adds nothing to one for a certain trip of it.
    """
    rows = pins.valid_values("customer_id", "truck_id", "trip", "stop")
    rows = rows[rows["customer_id"].notna() & (rows["truck_id"].fillna("") != "")]
    places = rows.groupby(["customer_id", "truck_id", "trip"], dropna=False)["stop"].transform("nunique")
    pins.flag(
        (places > 1).reindex(pins.values.index),
        "stop",
        Phrase("This customer is pinned to two places on one trip. Keep one."),
    )
    trips = rows.groupby(["customer_id", "truck_id"])["trip"].nunique().clip(lower=1)
    calls = trips.groupby("customer_id").sum()
    allowed = customers.values.groupby("customer_id")["max_stops"].first().reindex(calls.index)
    too_many = calls.index[(calls > allowed).fillna(False)]
    pins.flag(
        rows["customer_id"].isin(too_many).reindex(pins.values.index),
        "truck_id",
        Phrase("This customer is pinned to more trips than its max_stops. Remove a pin, or raise max_stops."),
    )
