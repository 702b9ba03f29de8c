"""What the status columns of a file say about its rows."""

import re
from collections.abc import Callable, Set
from dataclasses import replace

from schemas.i18n import Phrase
from tasks.faults import quoted, some_of
from tasks.ingest import Mask, Omitted, TextTable, where
from tasks.names import id_key
from tasks.validate.table import Table
from tasks.vocabulary import TYPED, YES_NO
from tasks.vocabulary.status import Status, status_of

_DATE = re.compile(rf"{TYPED}?\d+[-/]\d+([-/ ].*)?")
_DELIVERED = {"delivered", "finished"}
_NOTHING = re.compile(r"[-–—; ]*")


def without_closed_rows(text: TextTable) -> TextTable:
    """Leave out the rows that are cancelled, out of use or already delivered."""
    for column in _status_columns(text):
        for omitted, statuses in (Omitted.CANCELLED, {"cancelled"}), (Omitted.DELIVERED, _DELIVERED):
            text = text.without(_having(text, column, statuses), omitted)
    if "delivered" in text.cells:
        # What stays in this column is the amount that was delivered.
        cells = text.cells["delivered"]
        is_no = where(cells, lambda cell: YES_NO.get(id_key(cell)) is False)
        text = replace(text, cells=text.cells.assign(delivered=cells.mask(is_no, "")))
    return text


def doubt_statuses(table: Table, whole: TextTable, kept: TextTable) -> None:
    """Flag the kept rows whose status is undecided, and record the statuses whose meaning was guessed."""
    unknown: set[str] = set()
    finished: set[str] = set()
    for column in _status_columns(whole):
        table.flag(
            _having(kept, column, {"undecided"}),
            column,
            Phrase("This status leaves it open whether the row counts. Write confirmed or cancelled."),
        )
        unknown |= set(kept.cells[column][_having(kept, column, {""})])
        # A file with nothing left to deliver is more likely to use the word in another sense.
        finished |= set(
            whole.cells[column][_having(whole, column, {"finished"} if len(kept.rows) else _DELIVERED)]
        )
    if unknown := unknown - whole.confirmed_words:
        problem = Phrase(
            "{file}: the status {words} is not known, and its rows were planned. If they do not count, "
            "write cancelled instead.",
            file=whole.file,
            words=some_of(set(map(quoted, unknown))),
        )
        table.doubt(whole.file, unknown, problem)
    if finished := finished - whole.confirmed_words:
        problem = Phrase(
            "{file}: orders with the status {words} were taken as already delivered, and left out. If they "
            "are still to go, write confirmed instead.",
            file=whole.file,
            words=some_of(set(map(quoted, finished))),
        )
        table.doubt(whole.file, finished, problem)


def _status_columns(text: TextTable) -> list[str]:
    return [column for column in _READERS if column in text.cells]


def _having(text: TextTable, column: str, statuses: Set[str]) -> Mask:
    read = _READERS[column]
    return where(
        text.cells[column], lambda cell: not _NOTHING.fullmatch(cell) and read(cell, text.name) in statuses
    )


def _cancelled(cell: str, table: str) -> Status:
    answer = YES_NO.get(id_key(cell), True if _DATE.fullmatch(cell) else None)
    return status_of(cell, table) if answer is None else "cancelled" if answer else "live"


def _usable(cell: str, table: str) -> Status:
    answer = YES_NO.get(id_key(cell))
    return status_of(cell, table) if answer is None else "live" if answer else "cancelled"


def _delivered(cell: str, table: str) -> Status:
    is_ticked = not cell.isdigit() and (YES_NO.get(id_key(cell)) or _DATE.fullmatch(cell))
    return "delivered" if is_ticked or status_of(cell, table) == "delivered" else "live"


_READERS: dict[str, Callable[[str, str], Status]] = {
    "status": status_of,
    "cancelled": _cancelled,
    "cancelled_on": _cancelled,
    "usable": _usable,
    "delivered": _delivered,
}
