"""The rows that report what happened, from a file, a form or an earlier record."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase
from schemas.inputs import ACTUALS
from tasks.failures import failure_cause
from tasks.faults import Fault, refusal, some_of
from tasks.ingest import Omission, Omitted, ReadingContext, TextTable, read_file
from tasks.names import id_key
from tasks.validate import Table, parse_actuals
from tasks.vocabulary import TYPED

_LAYOUT = (Omitted.TITLE, Omitted.REPEATED_HEADER, Omitted.TOTAL, Omitted.SIGNATURE)

Reported = Table
"""Rows of `schemas.inputs.ACTUALS` in `values`, with where each came from and the faults found so far."""


def read_reported(path: Path, day: Day) -> Reported:
    """Read a CSV file or a workbook. The faults of its rows are raised by `resolve`, with its own."""
    masters = {"customer_id": day.customers, "product_id": day.products}
    known = {column: frozenset(map(id_key, master[column])) for column, master in masters.items()}
    try:
        parts = read_file(path, path.name, "actuals", ReadingContext(day.settings, day.date, known))
    except OSError as error:
        raise InputRefused(
            Phrase(
                "{path} cannot be read ({cause}). Nothing was changed.", path=path, cause=failure_cause(error)
            )
        ) from error
    if faults := [part for part in parts if isinstance(part, Fault)]:
        raise refusal(faults)
    reported = parse_actuals([part for part in parts if isinstance(part, TextTable)], day)
    reported.notes += [_not_read(left) for left in reported.omissions if left.what not in _LAYOUT]
    return reported


def _not_read(left: Omission) -> Phrase:
    if left.what == Omitted.COLUMNS:
        columns = some_of(left.names)
        return Phrase("{file}: these columns were not read: {columns}.", file=left.file, columns=columns)
    return Phrase(
        "{file}: these rows were not read: {rows}. If they count, make them plain rows and record the "
        "day again.",
        file=Joined(" ", [left.file, *(f"[{name}]" for name in left.names)]),
        rows=some_of(list(map(str, left.rows))),
    )


def typed_rows(rows: Sequence[Mapping[str, str]], day: Day, source: str = "") -> Reported:
    """Parse rows of text by column name, as a form gives them. An absent cell is blank.

    In the `FaultsFound` that `resolve` raises, each fault has its `column`, and as `row` its place from 1.
    """
    if unknown := sorted({name for row in rows for name in row} - set(ACTUALS.columns)):
        problem = Phrase("This must be one of {values}.", values=", ".join(ACTUALS.columns))
        raise refusal(Fault(source, problem, column=name) for name in unknown)
    cells = pd.DataFrame(
        {name: [row.get(name, "").strip() for row in rows] for name in ACTUALS.columns}, dtype="str"
    )
    text = TextTable(
        "actuals", source, cells, np.arange(1, len(rows) + 1), {name: name for name in ACTUALS.columns}
    )
    return parse_actuals([text] if rows else [], day)


def cells_of(table: pd.DataFrame) -> list[dict[str, str]]:
    """Write a program's values as the rows of text that `typed_rows` takes. No decimal mark is in doubt."""

    def text(cell: Any) -> str:
        if isinstance(cell, float) and not pd.isna(cell):
            return str(int(cell)) if cell.is_integer() else f"{TYPED}{cell!r}"
        return "" if pd.isna(cell) else str(cell)

    return [{str(name): text(cell) for name, cell in row.items()} for row in table.to_dict("records")]


def stored_rows(values: pd.DataFrame, source: str = "") -> Reported:
    """Take rows that are parsed already, such as an earlier record's `reported`."""
    values = values.reset_index(drop=True)
    cells = values.astype(object).where(values.notna(), "").astype("str")
    origins = pd.DataFrame({"file": source, "row": values.index + 1})
    return Table("actuals", values, cells, origins, {source: {}})
