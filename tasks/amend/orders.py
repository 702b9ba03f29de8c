"""Orders that were added, changed or cancelled by phone."""

import math

import pandas as pd

from schemas.amendments import OrderChange
from schemas.i18n import Phrase
from tasks.amend.tables import ORIGIN, AmendedTables, Lapsed
from tasks.amend.wording import describe_amendment
from tasks.balance import unit_kg

_BOUNDS = ["min", "low", "high", "max"]


def change_order(tables: AmendedTables, change: OrderChange) -> None:
    """Put one row in place of the line's rows, so that a file which later lists it too does not double it."""
    orders, products = tables["orders"], tables.day.products
    rows = _rows_of(orders, change.customer_id, change.product_id)
    new = _new_row(tables, change, rows) if change.quantity else rows[:0]
    before, after = (_kg(some, products) for some in (rows, new))
    if change.was_kg is not None and before not in (change.was_kg, after):
        change_in_words = describe_amendment(change, tables.day)
        tables.notes.append(
            Phrase(
                "The files now give {kg} kg for an order that was changed by phone, and the call still "
                "counts: {change} To follow the files, take it back under “Phoned in”.",
                kg=before,
                change=change_in_words,
            )
        )
    tables["orders"] = pd.concat([orders.drop(rows.index), new])


def ordered_kg(orders: pd.DataFrame, products: pd.DataFrame, customer_id: str, product_id: str) -> float:
    """Add up what a customer orders of a product, or of all products if it is blank."""
    return _kg(_rows_of(orders, customer_id, product_id), products)


def _rows_of(orders: pd.DataFrame, customer_id: str, product_id: str) -> pd.DataFrame:
    own = orders[orders["customer_id"] == customer_id]
    return own[own["product_id"] == product_id] if product_id else own


def _kg(rows: pd.DataFrame, products: pd.DataFrame) -> float:
    return round(float((rows["quantity"] * unit_kg(rows, products)).sum()), 3)


def _new_row(tables: AmendedTables, change: OrderChange, rows: pd.DataFrame) -> pd.DataFrame:
    """Make the line's row. It keeps the order number and costs of the largest, and its bounds to scale."""
    products = tables.day.products
    pack_kg = products["pack_kg"][products["product_id"] == change.product_id]
    if change.customer_id not in set(tables.day.customers["customer_id"]):
        raise Lapsed(Phrase("The customer is not in the customers table."))
    if pack_kg.empty or (change.unit == "pack" and math.isnan(pack_kg.iloc[0])):
        raise Lapsed(Phrase("The product is not in the products table, or no longer comes in packs."))
    row = change.model_dump(include={"customer_id", "product_id", "quantity", "unit"})
    if len(rows):
        largest = rows.iloc[int((rows["quantity"] * unit_kg(rows, products)).argmax())].drop(ORIGIN).to_dict()
        scale = change.quantity / largest["quantity"] if largest["quantity"] else math.nan
        row = {str(name): cell for name, cell in largest.items()} | row
        row |= {bound: row[bound] * scale for bound in _BOUNDS}
    return pd.DataFrame([row])
