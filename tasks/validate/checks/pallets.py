"""Checks of the arrivals' pallets: their suppliers, their product codes, and pallets on several rows."""

import re
from collections.abc import Iterator

import pandas as pd

from schemas.i18n import Phrase
from tasks.faults import quoted, some_of
from tasks.ingest import map_distinct
from tasks.names import id_key, tidy
from tasks.validate.table import Table

_OF_THE_WHOLE_PALLET = ("temperature_c", "arrives_at")


def tell_suppliers_apart(arrivals: Table) -> None:
    """Fill in the supplier, from the sheet's name, where pallet ids would clash."""
    names = supplier_names(arrivals)
    if names is not None:
        clash = _keys(names).mask(names == "").groupby(arrivals.values["pallet_id"]).transform("nunique") > 1
        arrivals.values["supplier"] = arrivals.values["supplier"].mask(clash, names)


def use_our_product_ids(arrivals: Table, products: Table) -> None:
    """Replace suppliers' product codes by the site's ids.

    A code for the row's own supplier comes before one for any supplier.
    """
    ours = {(supplier, code): product for _, product, supplier, code in _other_codes(products)}
    if not ours:
        return
    names = supplier_names(arrivals)
    suppliers = _keys(arrivals.values["supplier"] if names is None else names)
    given = arrivals.values["product_id"]
    found = [
        ours.get((supplier, code), ours.get(("", code)))
        for supplier, code in zip(suppliers, _keys(given), strict=True)
    ]
    arrivals.values["product_id"] = pd.Series(found, given.index, "str").fillna(given)


def check_other_codes(products: Table) -> None:
    """Flag the codes that stand for two products.

    A code that is also a product's id would make a plan's own leftover.csv read differently.
    """
    codes = list(_other_codes(products))
    if not codes:
        return
    owners = {id_key(product): product for product in products.values["product_id"].dropna()}
    seen: dict[tuple[str, str], str] = {}
    for position, product, supplier, code in codes:
        for other in {owners.get(code, product), seen.setdefault((supplier, code), product)} - {product}:
            problem = Phrase(
                "The code {code} stands for {other} too. Give each code to one product.",
                code=quoted(code),
                other=other,
            )
            products.flag(products.values.index == position, "other_codes", problem)


def complete_pallets(arrivals: Table) -> None:
    """Fill a row's blank temperature and time with the warmest and the latest of its pallet's other rows."""
    values = arrivals.values
    if not values["pallet_id"].duplicated().any():
        return
    pallets, suppliers = values["pallet_id"], _keys(values["supplier"])
    for column in _OF_THE_WHOLE_PALLET:
        is_blank = values[column].isna() & (arrivals.cells[column] == "")
        is_unreadable = pd.Series(
            values.index.isin([at for at, faults in arrivals.row_faults.items() if column in faults])
        )
        arrivals.flag(
            is_blank & (_greatest(is_unreadable.astype(float), pallets, suppliers) > 0),
            column,
            Phrase("This is written on another row of the pallet, where it is wrong. Correct that row."),
        )
        known = values[column].mask(is_unreadable)
        values[column] = values[column].mask(is_blank, _greatest(known, pallets, suppliers))


def note_split_lots(arrivals: pd.DataFrame) -> Iterator[Phrase]:
    """Note the lots that have more than one best-before date."""
    dated = arrivals[(arrivals["lot"] != "") & (arrivals["best_before"] != "")]
    lots = dated.drop_duplicates(["lot", "product_id", "supplier", "best_before"])
    if split := set(lots["lot"][lots.duplicated(["lot", "product_id", "supplier"])]):
        yield Phrase(
            "These lots have more than one best_before: {ids}. Check the labels.", ids=some_of(split)
        )


def _greatest(values: pd.Series, pallets: "pd.Series[str]", suppliers: "pd.Series[str]") -> pd.Series:
    """Return the greatest value on each row's pallet. A row that names no supplier may belong with any."""
    own = values.groupby([pallets, suppliers]).transform("max")
    unnamed = values.where(suppliers == "").groupby(pallets).transform("max")
    return own.fillna(unnamed).where(suppliers != "", own.fillna(values.groupby(pallets).transform("max")))


def supplier_names(arrivals: Table) -> "pd.Series[str] | None":
    """Return each row's supplier, from its own cell or else from its sheet's name.

    Returns None if the files have no such second source.
    """
    if "sender" not in arrivals.cells:
        return None
    named = arrivals.values["supplier"]
    return named.where(named != "", map_distinct(arrivals.cells["sender"], tidy, "str"))


def _other_codes(products: Table) -> Iterator[tuple[int, str, str, str]]:
    """Yield each code's row, product, supplier and the code itself, the last two as keys."""
    rows = products.values[(products.values["other_codes"] != "") & products.values["product_id"].notna()]
    for position, product, text in zip(rows.index, rows["product_id"], rows["other_codes"], strict=True):
        for entry in re.split(r"[;\n]", text):
            supplier, _, codes = entry.rpartition(":")
            yield from (
                (position, product, id_key(supplier), id_key(code))
                for code in codes.split(",")
                if code.strip()
            )


def _keys(texts: "pd.Series[str]") -> "pd.Series[str]":
    return map_distinct(texts.fillna(""), id_key, "str")
