"""The numeric columns of one file, read together because they share a decimal mark."""

import re

import numpy as np
import pandas as pd

from schemas.columns import columns_of_kind, kind_of
from schemas.inputs import INPUT_TABLES
from schemas.settings import DecimalMark
from tasks.ingest import map_distinct
from tasks.language import Phrase
from tasks.names import id_key
from tasks.validate.parsing.numbers import Numbers, decimal_mark
from tasks.validate.table import Table
from tasks.words import SIGNS, UNITS

# Sizes that no real value reaches, by the last word of the column's name: -18.500 is never -18500 °C.
_NEVER_REACHED = dict.fromkeys(("lat", "lon", "c", "factor", "pct", "km", "trips"), 1000)
_NEVER_REACHED |= {"minutes": 2881, "quantity": 100_000, "kg": 100_000}
_HEAVIEST_PACK = 1001
_UNIT_AFTER_NUMBER = re.compile(r"[^a-z]*\d ?(\D+)")


def parse_amounts(table: Table, separator: str, setting: DecimalMark | None) -> None:
    schema = INPUT_TABLES[table.name]
    names = table.cells.columns.intersection(columns_of_kind(schema, "number", "kg", "money", "count"))
    kinds = {name: kind_of(schema.columns[name]) for name in names}
    columns = {name: _numbers(table.cells[name], name, kind) for name, kind in kinds.items()}
    witnesses = [numbers for name, numbers in columns.items() if _is_witness(name, separator)]
    mark = decimal_mark(witnesses, setting)
    unsettled = not setting and not any(numbers.marks for numbers in witnesses)
    if unsettled and separator == "," and all(_plainly_decimal(columns[name], kinds[name]) for name in kinds):
        mark = "."

    for name, numbers in columns.items():
        if mark is None:
            table.refuse(np.flatnonzero(numbers.doubtful), name, _in_doubt(unsettled))
        values = pd.Series(numbers.read(mark))
        table.flag(
            values.isna() & (table.cells[name] != ""),
            name,
            Phrase("This is not a number. Write only the number, like 1250 or 47.5."),
        )
        table.values[name] = _whole(table, name, values) if kinds[name] == "count" else values
    if "quantity" in columns:
        _take_units(table)


def _numbers(texts: "pd.Series[str]", name: str, kind: str) -> Numbers:
    measure = "money" if kind == "money" else name.rpartition("_")[2]
    signs = tuple(UNITS) if name == "quantity" else SIGNS.get(measure, ())
    return Numbers(texts, signs, _HEAVIEST_PACK if name == "pack_kg" else _NEVER_REACHED.get(measure, np.inf))


def _is_witness(name: str, separator: str) -> bool:
    """Coordinates are pasted from maps, and a workbook's percentages were turned into text by us."""
    return name not in ("lat", "lon") and (bool(separator) or not name.endswith("_pct"))


def _plainly_decimal(numbers: Numbers, kind: str) -> bool:
    """In a comma-separated file, 12.345 is what a program writes. 12.500 or 1.275 kg may be thousands."""
    plain = r"-?\d+\.\d\d[1-9]" if kind == "money" else r"-?\d\d+\.\d\d[1-9]"
    return bool(numbers.doubtful_texts.str.fullmatch(plain).all())


def _in_doubt(unsettled: bool) -> str:
    cause = "This number is ambiguous: its mark may stand for thousands or for decimals"
    remedy = "Write it without a thousands mark (1250), or with more or fewer decimals (1.25)"
    if unsettled:
        return f'{cause}. {remedy}, or set decimal_mark to "," or "." under [reading] in crossdock.toml.'
    return f"{cause}, and the file's other numbers disagree with each other or with decimal_mark. {remedy}."


def _whole(table: Table, name: str, values: "pd.Series[float]") -> "pd.Series[int]":
    if table.name != "travel":
        table.flag(values % 1 > 0, name, Phrase("This must be a whole number."))
    # Away from zero, so that -0.5 stays negative. Clipped to fit an integer; the schema refuses it later.
    return pd.Series(np.sign(values) * np.ceil(values.abs().round(9))).clip(-1e15, 1e15).astype("Int64")


def _take_units(table: Table) -> None:
    """`5 thùng` gives its own unit, and so does a site's header like `Số thùng`."""

    def unit_in(text: str) -> str | None:
        found = _UNIT_AFTER_NUMBER.fullmatch(id_key(text[:50]))
        return UNITS.get(found[1].strip()) if found else None

    beside = map_distinct(table.cells["quantity"], unit_in, "str")
    stated = table.values.get("unit", beside)
    table.flag(
        beside.notna() & stated.notna() & (beside != stated),
        "quantity",
        Phrase("The unit in this cell differs from the unit column. Write only the number."),
    )
    (headers,) = table.headers.values()
    words = re.findall(r"\w+", id_key(headers["quantity"]))
    header_says_packs = "kg" not in words and any(UNITS.get(word) == "pack" for word in words[-1:])
    table.values["unit"] = stated.fillna(beside).fillna("pack" if header_says_packs else "kg")
