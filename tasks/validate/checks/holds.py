"""Checks of the holds table, so that a hold catches the goods that were meant and no others."""

import pandas as pd

from schemas.i18n import Phrase
from schemas.inputs import PALLET_KEY
from tasks.faults import some_of
from tasks.ingest import map_distinct
from tasks.names import lot_key
from tasks.validate.checks.ids import respell
from tasks.validate.checks.pallets import supplier_names, use_our_product_ids
from tasks.validate.table import Table


def check_goods_are_named(holds: Table) -> None:
    """Flag the holds that name no lot, pallet, product or supplier."""
    holds.flag(
        holds.valid_values(*PALLET_KEY).eq("").all(axis="columns"),
        "lot",
        Phrase(
            "This row names no goods, so it would hold everything. Fill in lot, pallet_id, product_id or "
            "supplier, or delete the row."
        ),
    )


def match_products(holds: Table, products: Table) -> None:
    """Spell the holds' products as the products table does.

    A hold may outlive its product, so an unknown one is only noted.
    """
    use_our_product_ids(holds, products)
    known = products.values["product_id"].dropna()
    given = holds.values["product_id"][respell(holds, "product_id", known)]
    if unknown := set(given[~_keys(given).isin(_keys(known))]):
        holds.notes.append(
            Phrase(
                "The holds on {ids} hold nothing, as products has no such ids. Correct or delete those rows.",
                ids=some_of(unknown),
            )
        )


def match_suppliers(holds: Table, arrivals: Table) -> None:
    """Fill in the arrivals' supplier where a hold names it, and note the pallets that have none."""
    named = holds.values["supplier"][holds.values["supplier"] != ""]
    if named.empty:
        return
    suppliers = supplier_names(arrivals)
    if suppliers is None:
        suppliers = arrivals.values["supplier"]
    arrivals.values["supplier"] = arrivals.values["supplier"].mask(
        _keys(suppliers).isin(_keys(named)), suppliers
    )
    if nameless := set(arrivals.values["pallet_id"][suppliers == ""].dropna()):
        holds.notes.append(
            Phrase(
                "The holds on goods from {suppliers} cannot catch pallets that name no supplier: {ids}. "
                "Fill in supplier in arrivals.",
                suppliers=some_of(set(named)),
                ids=some_of(nameless),
            )
        )


def _keys(texts: "pd.Series[str]") -> "pd.Series[str]":
    return map_distinct(texts.fillna(""), lot_key, "str")
