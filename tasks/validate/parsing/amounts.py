"""Parsing of a file's numeric columns, which are read together because they share a decimal mark."""

import re

import numpy as np
import pandas as pd

from schemas.columns import columns_of_kind, kind_of
from schemas.i18n import Phrase
from schemas.inputs import READ_TABLES
from schemas.settings import DecimalMark
from tasks.names import id_key
from tasks.validate.parsing.numbers import Numbers, decimal_mark
from tasks.validate.parsing.side_amounts import READ_LIKE
from tasks.validate.parsing.units import (
    IN_THE_ROWS_UNIT,
    in_kg,
    kg_in,
    normalise_units,
    row_units,
    weight_units,
)
from tasks.validate.table import Table
from tasks.vocabulary import SIGNS
from tasks.vocabulary.units import KG_IN, UNIT_WORDS

# Sizes that no real value reaches, by the last word of the column's name: -18.500 is never -18500 °C.
_IMPLAUSIBLE_FROM = dict.fromkeys(("lat", "lon", "c", "factor", "pct", "km", "trips"), 1000)
_IMPLAUSIBLE_FROM |= {"minutes": 2881, "quantity": 100_000, "kg": 100_000}
_HEAVIEST_PACK = 1001
# What a header may say in brackets, by the measure, and how many of the column's own unit that is.
_SCALES: dict[str, dict[str, float]] = {
    "minutes": {r"h|hrs?|hours?|giờ|tiếng": 60, r"s|sec|seconds?|giây": 1 / 60},
    "km": {r"m|met(re|er)s?|mét": 0.001},
    "money": {r"(k|nghìn|ngàn|1[.,]?000) ?(đ|đồng|vnd|vnđ)?": 1000, r"triệu ?(đ|đồng|vnd|vnđ)?": 1_000_000},
}


def parse_amounts(table: Table, separator: str, setting: DecimalMark | None) -> None:
    """Add the file's numeric columns to `table.values`, in standard units, and flag the unreadable cells."""
    schema = READ_TABLES[table.name]
    names = table.cells.columns.intersection(columns_of_kind(schema, "number", "kg", "money", "count"))
    kinds = {name: kind_of(schema.columns[name]) for name in names}
    like = {name: READ_LIKE[name] for name in table.cells.columns.intersection(list(READ_LIKE))}
    kinds |= dict.fromkeys(like, "number")
    factors = {name: kg_in(weight_units(table, name)) for name in names if kinds[name] == "kg"}
    if "quantity" in kinds:
        units = row_units(table)
        factors |= dict.fromkeys(names.intersection(IN_THE_ROWS_UNIT), kg_in(units))
        factors |= {name: factors["quantity"] for name in like if like[name] == "quantity"}
        normalise_units(table, units)
    columns = {
        name: _numbers(table.cells[name], like.get(name, name), kind, factors.get(name))
        for name, kind in kinds.items()
    }
    evidence = {
        mark
        for name, numbers in columns.items()
        for mark in numbers.marks
        if _is_evidence(mark, like.get(name, name), separator)
    }
    mark = decimal_mark(evidence, setting)
    has_no_evidence = not setting and not evidence
    if (
        has_no_evidence
        and separator == ","
        and all(_plainly_decimal(columns[name], kinds[name]) for name in kinds)
    ):
        mark = "."

    (headers,) = table.headers.values()
    for name, numbers in columns.items():
        if mark is None:
            table.flag_unskippable(np.flatnonzero(numbers.ambiguous), name, _ambiguity(has_no_evidence))
        values = pd.Series(numbers.read(mark))
        table.flag(
            values.isna() & (table.cells[name] != ""),
            name,
            Phrase("This is not a number. Write only the number, like 1250 or 47.5."),
        )
        if name in factors:
            values = in_kg(values, factors[name])
        else:
            measure = _measure(like.get(name, name), kinds[name])
            values = _in_own_unit(values, measure, id_key(headers.get(name, "")))
        table.values[name] = _whole(table, name, values) if kinds[name] == "count" else values


def _measure(name: str, kind: str) -> str:
    return "money" if kind == "money" else name.partition("_per_")[0].rpartition("_")[2]


def _numbers(texts: "pd.Series[str]", name: str, kind: str, factors: "pd.Series[float] | None") -> Numbers:
    measure = _measure(name, kind)
    if name in ("service_minutes", "break_minutes"):
        # Only under an hour, as 10:00 may be ten minutes or ten hours.
        texts = texts.str.replace(r"^0?0:([0-5]\d)(:00)?$", r"\1", regex=True)
    if factors is None:
        return Numbers(texts, SIGNS.get(measure, ()), _IMPLAUSIBLE_FROM.get(measure, np.inf))
    implausible = _HEAVIEST_PACK if name == "pack_kg" else _IMPLAUSIBLE_FROM.get(measure, np.inf)
    # 2.500 is no absurd number of grams.
    return Numbers(
        texts,
        tuple(KG_IN if kind == "kg" else UNIT_WORDS),
        implausible * (1000 if (factors < 1).any() else 1),
    )


def _in_own_unit(values: "pd.Series[float]", measure: str, header: str) -> "pd.Series[float]":
    if measure == "c" and re.search(r"[(°] ?f\b|fahrenheit", header):
        return ((values - 32) / 1.8).round(1)
    for words, scale in _SCALES.get(measure, {}).items():
        if re.search(rf"\(({words})(/\w+)?\)", header):
            return (values * scale).round(6)
    return values


def _is_evidence(mark: DecimalMark, name: str, separator: str) -> bool:
    """Whether a column's decimal mark tells how the file's others are written.

    Coordinates are pasted from maps, and a temperature is copied with its point from a thermometer.
    A workbook's percentages were turned into text by us.
    """
    if name in ("lat", "lon") or (name.endswith("_c") and mark == "."):
        return False
    return bool(separator) or not name.endswith("_pct")


def _plainly_decimal(numbers: Numbers, kind: str) -> bool:
    """Say whether every ambiguous cell looks like a program's 12.345. 12.500 or 1.275 kg may be thousands."""
    plain = r"-?\d+\.\d\d[1-9]" if kind == "money" else r"-?\d\d+\.\d\d[1-9]"
    return numbers.ambiguous_all_match(plain)


def _ambiguity(has_no_evidence: bool) -> Phrase:
    if has_no_evidence:
        return Phrase(
            "This number is ambiguous: its mark may stand for thousands or for decimals. Write it without a "
            'thousands mark (1250), or with more or fewer decimals (1.25), or set decimal_mark to "," or "." '
            "under [reading] in crossdock.toml."
        )
    return Phrase(
        "This number is ambiguous: its mark may stand for thousands or for decimals, and the file's other "
        "numbers disagree with each other or with decimal_mark. Write it without a thousands mark (1250), or "
        "with more or fewer decimals (1.25)."
    )


def _whole(table: Table, name: str, values: "pd.Series[float]") -> "pd.Series[int]":
    if table.name != "travel":
        table.flag(values % 1 > 0, name, Phrase("This must be a whole number."))
    # Away from zero, so that -0.5 stays negative. Clipped to fit an integer; the schema refuses it later.
    return pd.Series(np.sign(values) * np.ceil(values.abs().round(9))).clip(-1e15, 1e15).astype("Int64")
