"""The unit of each amount, from wherever the file gives it."""

import numpy as np
import pandas as pd

from schemas.i18n import Phrase
from tasks.ingest import map_distinct
from tasks.names import id_key
from tasks.validate.table import Table
from tasks.vocabulary.units import KG_IN, UNITS, unit_after_number, unit_in_header

IN_THE_ROWS_UNIT = ["quantity", "min", "low", "high", "max"]
NOT_A_UNIT = Phrase("This is not a unit. Write kg or pack.")


def own_units(table: Table, column: str) -> "pd.Series[str]":
    """Return the unit that each cell or its header names, or a blank where neither does."""
    (headers,) = table.headers.values()
    texts, in_header = table.cells[column], unit_in_header(headers.get(column, ""))
    if not texts.str.contains(r"[^\d.,]$").any():
        return pd.Series(in_header, texts.index, "str")
    return map_distinct(texts, lambda text: unit_after_number(text) or in_header, "str")


def weight_units(table: Table, column: str) -> "pd.Series[str]":
    """Return each cell's unit in a column of kg. A title's unit counts only in a table with no quantities."""
    own = own_units(table, column)
    if "title_unit" in table.cells and "quantity" not in table.cells:
        return own.where(own != "", table.cells["title_unit"])
    return own


def kg_in(units: "pd.Series[str]") -> "pd.Series[float]":
    """Return how many kg one of each unit is, and 1 for a unit that is no weight."""
    return map_distinct(units, lambda unit: KG_IN.get(unit, 1.0), float)


def row_units(table: Table) -> "pd.Series[str]":
    """Return each row's unit: from the unit column, else the quantity's cell or header, else a title.

    Rows where they disagree are flagged.
    """
    cells, own = table.cells, own_units(table, "quantity")
    units = own
    if "unit" in cells:
        stated = map_distinct(cells["unit"], id_key, "str")
        _flag_differences(table, "quantity", own, stated)
        units = stated.where(stated != "", own)
    if "title_unit" in cells:
        units = units.where(units != "", cells["title_unit"])
    for column in cells.columns.intersection(IN_THE_ROWS_UNIT[1:]):
        _flag_differences(
            table, column, own_units(table, column).where(cells[column] != "", ""), units.replace("", "kg")
        )
    return units


def normalise_units(table: Table, units: "pd.Series[str]") -> None:
    """Set each row's unit to kg or pack. The word as written stays in `cells`, for later checks."""
    table.values["unit"] = map_distinct(units, lambda unit: UNITS.get(unit or "kg"), "str")
    if "unit" in table.cells:
        units = table.cells["unit"].where(table.cells["unit"] != "", units)
    table.cells["unit"] = units
    table.flag(table.values["unit"].isna(), "unit", NOT_A_UNIT)


def in_kg(amounts: "pd.Series[float]", factors: "pd.Series[float]") -> "pd.Series[float]":
    """Convert amounts to kg, rounded, since 1.1 × 1000 is not quite 1100 in floating point."""
    return amounts if (factors == 1).all() else amounts.where(factors == 1, (amounts * factors).round(6))


def _flag_differences(table: Table, column: str, own: "pd.Series[str]", stated: "pd.Series[str]") -> None:
    both = (own != "") & (stated != "")
    if not both.any():
        return
    sizes = [
        map_distinct(units, lambda unit: KG_IN.get(unit, 0 if unit in UNITS else np.nan), float)
        for units in (own, stated)
    ]
    table.flag(
        both & (sizes[0] != sizes[1]) & sizes[1].notna(),
        column,
        Phrase("The unit in this cell or its header differs from the row's unit. Make them agree."),
    )
