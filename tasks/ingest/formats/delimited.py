"""Read CSV and other delimited text."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from schemas.i18n import Phrase
from tasks.faults import Unreadable
from tasks.ingest.grid import Grid
from tasks.limits import check_rows, most_rows

_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_FILLED_LINE = re.compile(r"\w.*")
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 50


def read_delimited(text: str, table: str, header_fit: Callable[[list[str]], int]) -> Grid:
    """Split by the separator that Excel's `sep=` line names, or else the one that gives the best header."""
    if named := _SEP_LINE.match(text):
        # Excel hides this line, so its row numbers start after it.
        separator, text = named[1], text[named.end() :]
    else:
        separator = _best_separator(text[:_SAMPLE_CHARACTERS], header_fit)
    if separator not in _SEPARATORS:
        raise Unreadable(Phrase("The sep= line must name a comma, a semicolon or a tab."))
    _check_length(text, table)
    return Grid.split(text, separator) or Grid.of(_records(text, separator), separator=separator)


def _check_length(text: str, table: str) -> None:
    """Refuse too many lines before parsing. Blank ones, of which Excel may save a million, do not count."""
    too_many = most_rows(table) + _SAMPLE_ROWS + 1
    if text.count("\n") >= too_many:
        check_rows(table, sum(1 for _ in islice(_FILLED_LINE.finditer(text), too_many)) - _SAMPLE_ROWS)


def _best_separator(sample: str, header_fit: Callable[[list[str]], int]) -> str:
    def fit(separator: str) -> tuple[int, int]:
        best = 0, 0
        with suppress(Unreadable):
            for record in islice(_records(sample, separator), _SAMPLE_ROWS):
                best = max(best, (header_fit(record), len(record)))
        return best

    return max(_SEPARATORS, key=fit)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    if '" ' in text:
        text = re.sub(rf'" +(?=[{separator}\n]|$)', '"', text)
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")
    row = 0
    try:
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            row += 1
            yield record
    except csv.Error as error:
        raise Unreadable(
            Phrase(
                'In row {row}, a quotation mark (") is not closed where its cell ends, or a cell is far '
                "too long. Mend the cell, or ask for the file again if it was cut short.",
                row=str(row + 1),
            )
        ) from error
