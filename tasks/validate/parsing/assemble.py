"""Joining the files of one table."""

import datetime as dt

import pandas as pd
import pyarrow as pa
from pandas.api.extensions import ExtensionArray

from schemas.columns import frame
from schemas.i18n import Phrase
from schemas.inputs import READ_TABLES
from schemas.settings import Settings
from tasks.ingest import RowMark, TextTable
from tasks.validate.parsing.compound_cells import split_compound_cells, with_local_dates
from tasks.validate.parsing.excluded_rows import flag_undecided_rows, without_excluded_rows
from tasks.validate.parsing.parse import parse_table
from tasks.validate.parsing.shelf_life import with_expiry_dates
from tasks.validate.parsing.side_amounts import fold_side_amounts
from tasks.validate.parsing.statuses import doubt_statuses
from tasks.validate.table import Table


def assemble(name: str, texts: list[TextTable], settings: Settings, date: dt.date) -> Table:
    """Parse each file of a table, and join them into one with all its columns and their defaults."""
    return stack(name, [_parsed(text, settings, date) for text in texts])


def _parsed(text: TextTable, settings: Settings, date: dt.date) -> Table:
    whole = with_local_dates(text, settings)
    text, faults = without_excluded_rows(whole, settings, date)
    text, notes = with_expiry_dates(text, settings.reading.date_order)
    table = parse_table(split_compound_cells(text, settings, date), settings, date)
    table.file_faults += faults
    table.notes += notes
    doubt_statuses(table, whole, text)
    flag_undecided_rows(table, text, settings, date)
    if count := int(text.marked(RowMark.CONTINUED).sum()):
        table.notes.append(
            Phrase(
                "{file}: rows with no customer ({count}) were given the one above.",
                file=text.file,
                count=count,
            )
        )
    fold_side_amounts(table)
    return table


def stack(name: str, parts: list[Table]) -> Table:
    """Join parsed files into one table, keeping their faults, notes and omissions."""
    schema = READ_TABLES[name]
    origins = [part.origins for part in parts] or [pd.DataFrame({"file": pd.array([], "str"), "row": 0})]
    columns = dict.fromkeys([*schema.columns, *(column for part in parts for column in part.cells.columns)])
    table = Table(
        name,
        frame(schema, pd.concat([part.values for part in parts], ignore_index=True) if parts else ()),
        pd.DataFrame({column: _stacked_cells(parts, column) for column in columns}, copy=False),
        pd.concat(origins, ignore_index=True),
        {file: headers for part in parts for file, headers in part.headers.items()},
        file_faults=[fault for part in parts for fault in part.file_faults],
        can_skip_rows=all(part.can_skip_rows for part in parts),
        omissions=[omission for part in parts for omission in part.omissions],
        notes=[note for part in parts for note in part.notes],
        given_columns={column for part in parts for column in part.values.columns},
    )
    offset = 0
    for part in parts:
        table.doubts += part.doubts
        for file, words in part.unsure_words.items():
            table.unsure_words.setdefault(file, set()).update(words)
        table.row_faults |= {offset + position: faults for position, faults in part.row_faults.items()}
        offset += len(part.values)
    return table


def _stacked_cells(parts: list[Table], column: str) -> ExtensionArray:
    blank = pa.scalar("", pa.large_string())
    pieces = [
        pa.array(part.cells[column].array, blank.type)
        if column in part.cells
        else pa.repeat(blank, len(part.cells))
        for part in parts
    ]
    chunks = [chunk for piece in pieces for chunk in getattr(piece, "chunks", [piece])]
    return pd.array(pa.chunked_array(chunks, blank.type), dtype="str")
