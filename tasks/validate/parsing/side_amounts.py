"""Numbers in further columns that change a row's own: other probes, and what is already delivered."""

import numpy as np

from schemas.i18n import Phrase
from tasks.ingest import Omission, Omitted
from tasks.validate.table import Table
from tasks.vocabulary import WORDS

_PROBES = [name for name in WORDS["headers"]["arrivals"] if name.removeprefix("temperature_").isdigit()]
READ_LIKE = dict.fromkeys(_PROBES, "temperature_c") | dict.fromkeys(("delivered", "remaining"), "quantity")
"""Each such column, and the one whose kind of number it holds."""


def fold_side_amounts(table: Table) -> None:
    """Fold the parsed side columns into the table's own, and remove them from its values."""
    side = table.values.filter(items=list(READ_LIKE))
    table.values = table.values.drop(columns=side.columns)
    if probes := [name for name in _PROBES if name in side]:
        readings = side[probes].join(table.values.filter(items=["temperature_c"]))
        table.values["temperature_c"] = readings.max(axis="columns")
        if "temperature_c" not in table.cells:
            table.cells["temperature_c"] = table.cells[probes[0]]
    elif len(side.columns):
        ordered = table.values["quantity"]
        left = side.get("remaining", ordered * np.nan)
        if "delivered" in side:
            left = (ordered - side["delivered"]).round(6).clip(lower=0).where(side["delivered"] > 0, left)
        # A negative row is a correction, which counts as it stands.
        left = left.where(ordered > 0)
        problem = Phrase("What is left to deliver must be between 0 and the quantity ordered. Correct it.")
        table.flag((left > ordered) | (left < 0), "remaining", problem)
        table.values["quantity"] = left.fillna(ordered)
        _drop_delivered(table, np.flatnonzero(left == 0).tolist())


def _drop_delivered(table: Table, positions: list[int]) -> None:
    if positions:
        rows = table.origins["row"].iloc[positions].tolist()
        table.omissions.append(Omission(next(iter(table.headers)), Omitted.DELIVERED, rows=rows))
        table.drop(positions)
