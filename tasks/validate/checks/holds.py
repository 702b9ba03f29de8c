"""Holds, which must catch the goods that were meant and no others."""

import pandas as pd

from schemas.i18n import Phrase
from schemas.inputs import PALLET_KEY
from tasks.faults import some_of
from tasks.ingest import map_distinct
from tasks.names import id_key, unaccented
from tasks.validate.checks.ids import respell
from tasks.validate.checks.pallets import senders_of, use_our_product_ids
from tasks.validate.table import Table


def check_names_goods(holds: Table) -> None:
    holds.flag(
        holds.sound(*PALLET_KEY).eq("").all(axis="columns"),
        "lot",
        "This row names no goods, so it would hold everything. Fill in lot, pallet_id, product_id or "
        "supplier, or delete the row.",
    )


def match_products(holds: Table, products: Table) -> None:
    """A hold may outlive its product, so an unknown one is only noted."""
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
    """A supplier named only by a sheet, a title or another header is kept where a hold needs it."""
    named = holds.values["supplier"][holds.values["supplier"] != ""]
    if named.empty:
        return
    senders = senders_of(arrivals)
    if senders is None:
        senders = arrivals.values["supplier"]
    arrivals.values["supplier"] = arrivals.values["supplier"].mask(_keys(senders).isin(_keys(named)), senders)
    if nameless := set(arrivals.values["pallet_id"][senders == ""].dropna()):
        holds.notes.append(
            Phrase(
                "The holds on goods from {suppliers} cannot catch pallets that name no supplier: {ids}. "
                "Fill in supplier in arrivals.",
                suppliers=some_of(set(named)),
                ids=some_of(nameless),
            )
        )


def _keys(texts: "pd.Series[str]") -> "pd.Series[str]":
    return map_distinct(texts.fillna(""), lambda text: unaccented(id_key(text)), "str")
