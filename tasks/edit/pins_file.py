"""The pins of an edited plan, as a file for the day's inbox."""

import io
from collections.abc import Sequence

import pandas as pd
import xlsxwriter

from schemas.columns import frame
from schemas.inputs import PINS
from tasks.edit.routes import IN_PLACE

PINS_FILE = "pins.xlsx"


def without_pins_to(pins: pd.DataFrame, truck_ids: Sequence[str]) -> pd.DataFrame:
    """Return the pins less those to these trucks. Pinned quantities stay."""
    is_lifted = pins["truck_id"].isin(truck_ids)
    quantities = frame(PINS, pins[is_lifted & (pins["product_id"] != "")].drop(columns=list(IN_PLACE)))
    return pd.concat([pins[~is_lifted], quantities])


def pins_workbook(pins: pd.DataFrame) -> bytes:
    """Write pins as a workbook, whose cells keep ids as text and numbers as numbers on any site."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("pins")
        sheet.set_column(0, len(pins.columns) - 1, 14)
        shown = pins.assign(unit=pins["unit"].where(pins["product_id"] != "", ""))
        for row, cells in enumerate([list(shown), *shown.to_numpy(object).tolist()]):
            for column, cell in enumerate(cells):
                if pd.notna(cell) and cell != "":
                    (sheet.write_string if isinstance(cell, str) else sheet.write_number)(row, column, cell)
    return content.getvalue()
