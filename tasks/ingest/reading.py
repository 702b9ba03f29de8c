"""The record of how one sheet was read, from which each filled cell takes its one role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal, NamedTuple

from schemas.i18n import Phrase
from tasks.ingest.known_layouts import NOT_READ, Layout
from tasks.names import id_key


class Omitted(Enum):
    """What was not read, or why."""

    FILE = auto()
    FILE_IN_SUBFOLDER = auto()
    FILE_OF_NO_DAY = auto()
    SYSTEM_FILE = auto()
    REPLACED_FILE = auto()
    SHEET = auto()
    COLUMNS = auto()
    TITLE = auto()
    REPEATED_HEADER = auto()
    TOTAL = auto()
    HEADING = auto()
    SIGNATURE = auto()
    OUTSIDE_COLUMNS = auto()
    TEXT = auto()
    NO_QUANTITY = auto()
    NO_LEG = auto()
    HIDDEN = auto()
    STRUCK = auto()
    CANCELLED = auto()
    OTHER_DATE = auto()
    DELIVERED = auto()
    CHOSEN = auto()
    """A person chose so for the layout."""


class Doubt(NamedTuple):
    """Something in a sheet that may change the plan, and that its layout does not cover."""

    cause: Literal["layout", "unread"]
    words: str
    """What a layout remembers when it is confirmed. Blank where only the file can settle it."""
    problem: Phrase


@dataclass
class SheetReading:
    """How one sheet was read. Rows are numbered as Excel shows them, and columns by their place from 0."""

    file: str
    sheet: str
    layout: Layout
    header_rows: set[int] = field(default_factory=set)
    places: Sequence[int] = ()
    """Where each of the layout's columns stands. Further ones have no header."""
    columns: dict[int, str] = field(default_factory=dict)
    """What each filled column was read as, or `NOT_READ`."""
    fixed: set[int] = field(default_factory=set)
    """The columns that the shape itself decides, such as a cross-tab's products."""
    rows: dict[int, Omitted] = field(default_factory=dict)
    """The rows that hold no data, and what they are."""
    statuses: dict[str, bool | None] = field(default_factory=dict)
    """The statuses that the usual words do not settle, and whether their rows count. None: refused."""
    doubts: list[Doubt] = field(default_factory=list)
    is_literal: bool = False
    """Whether it is a plain table, of which no row was guessed to be anything."""
    has_unused_lines: bool = False
    """Whether its lines without a quantity seem to be those of a form that lists every product."""

    @property
    def needs_confirming(self) -> bool:
        """Whether the layout itself is still a guess."""
        has_other_rows = any(kind != Omitted.NO_QUANTITY for kind in self.rows.values())
        is_guessed = self.layout.shape != "standard" or has_other_rows
        return is_guessed and not self.layout.confirmed

    @property
    def needs_a_look(self) -> bool:
        """Whether the layout is a guess, or does not cover some cell or status."""
        settled = {*self.layout.statuses, *map(id_key, self.layout.accepted)}
        return self.needs_confirming or bool(self.doubts or self.statuses.keys() - settled)

    def doubt(self, cause: Literal["layout", "unread"], words: str, problem: Phrase) -> None:
        """Record a doubt, unless the layout covers it or it is already here."""
        doubt = Doubt(cause, words, problem)
        if not (words and words in self.layout.accepted) and doubt not in self.doubts[-100:]:
            self.doubts.append(doubt)

    def role(self, row: int, place: int, left_out: Mapping[int, Omitted]) -> Omitted | str:
        """Say what a filled cell is: `header`, `value`, or why it is neither.

        `left_out` has the data rows that turned out not to count, such as cancelled ones.
        """
        if row in self.header_rows:
            return "header"
        if kind := self.rows.get(row) or left_out.get(row):
            return kind
        return Omitted.COLUMNS if self.columns.get(place, NOT_READ) == NOT_READ else "value"
