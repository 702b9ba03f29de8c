"""Checks of rows that change what other rows mean, and so cannot simply be skipped."""

import re

import numpy as np
import pandas as pd

from schemas.i18n import Phrase
from tasks.faults import some_of
from tasks.validate.table import Table

_LINE = ["customer_id", "product_id"]
_NOTHING_LEFT = 1e-7


def net_negative_lines(orders: Table, pack_kg: "pd.Series[float]") -> None:
    """Subtract each negative line from its customer's order of that product, or flag it if that fails."""
    values, negative = orders.values, _negative(orders)
    unplaced = orders.valid_values(*_LINE).isna().any(axis="columns")
    if (negative & unplaced).any():
        orders.can_skip_rows = False
    lines = pd.MultiIndex.from_frame(values[_LINE])
    touched = values[lines.isin(lines[(negative & ~unplaced).to_numpy()])]
    size = touched["product_id"].map(pack_kg).astype(float).where(touched["unit"] == "pack", 1.0)
    rows = touched.assign(size=size, kg=touched["quantity"] * size)
    # Sorted by content, so that the order of the rows does not decide which is reduced.
    rows = rows.sort_values(["kg", *values.columns], ascending=False)
    netted, unresolved, emptied = set(), [], []
    for (customer, _), line in rows.groupby(_LINE):
        if (
            line["kg"].isna().any()
            or line["kg"].sum() < -_NOTHING_LEFT
            or orders.row_faults.keys() & line.index
        ):
            unresolved += list(line.index)
            continue
        left = _reduced(line)
        for position, kg in left.items():
            values.loc[position, "quantity"] = round(kg / line["size"][position], 6)
        emptied += [at for at in line.index[line["kg"] != 0] if left.get(at, 0) < _NOTHING_LEFT]
        netted.add(str(customer))
    is_unresolved = pd.Series(values.index.isin(unresolved))
    orders.flag(
        is_unresolved & negative,
        "quantity",
        Phrase("This negative line has no valid order that large to reduce. Write the final quantity."),
    )
    orders.flag(
        is_unresolved & ~negative & ~values.index.isin(list(orders.row_faults)),
        "quantity",
        Phrase("A negative line for this order could not be taken from it. Write the final quantity."),
    )
    orders.drop(emptied)
    if netted:
        orders.notes.append(
            Phrase("Negative lines were taken from the orders of {ids}.", ids=some_of(netted))
        )


def has_a_second_header(table: Table) -> bool:
    """Say whether a row of words alone, with rows below it, may be a header with other columns or units."""
    return any(
        {"product_id", "quantity"} <= faults.keys()
        and not re.search(r"\d", "".join(table.cells.iloc[position]))
        and table.origins["file"]
        .iloc[position + 1 : position + 2]
        .eq(table.origins["file"].iat[position])
        .any()
        for position, faults in table.row_faults.items()
    )


def has_negative_rows(table: Table) -> bool:
    return bool(_negative(table).any())


def _negative(table: Table) -> "pd.Series[bool]":
    quantities = table.values["quantity"]
    if not quantities.hasnans:
        return quantities < 0
    return (quantities < 0) | table.cells["quantity"].str.contains(r"^\W?[-−–(] ?\d")


def _reduced(line: pd.DataFrame) -> dict[int, float]:
    """Return the kg left on each positive row. A negative row comes first off rows with its order_id."""
    positive = line[line["kg"] > 0]
    left = dict(zip(positive.index.tolist(), positive["kg"].tolist(), strict=True))
    for kg, order_id in line.loc[line["kg"] < 0, ["kg", "order_id"]].to_numpy():
        for position in positive.index[
            np.argsort((positive["order_id"] != order_id).to_numpy(), kind="stable")
        ]:
            taken = min(left[position], -kg)
            left[position] -= taken
            kg += taken
    return left
