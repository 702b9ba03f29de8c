"""The boxes of the delivery notes: their names, the text that they show, and the reading of what is typed."""

import math
import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote

import pandas as pd

from crossdock.desk.closing.notes import NoteLine, OrderedProduct, SignedNote
from schemas.clock import format_clock, parse_clock
from schemas.errors import BadValue
from schemas.i18n import Joined, Phrase, format_number
from schemas.settings import DecimalMark
from tasks.validate import Numbers
from tasks.vocabulary import SIGNS

_TICKS = ("is_recorded", "is_owed")
_FOUR_DIGIT_TIME = re.compile(r"(\d?\d)[.,]?(\d\d)")


def box_name(attribute: str, note: SignedNote, line: NoteLine | None = None) -> str:
    """Name a box by what it is about, so that the name holds in a later version of the plan."""
    parts = [attribute, note.customer_id, str(note.trip or "")]
    if line:
        parts += [line.product_id] if attribute == "is_owed" else [line.product_id, line.lot, line.pallet_id]
    return "/".join(quote(part, safe="") for part in parts).rstrip("/")


def customer_of(name: str) -> str:
    return unquote(name.partition("/")[2].partition("/")[0])


def place(note: SignedNote, line: NoteLine | None = None) -> Phrase:
    """Say which stop, and which of its lines, a sentence is about."""
    stop = note.stop and Phrase(
        "{truck}, trip {trip}, stop {stop}", truck=note.truck_id, trip=note.trip, stop=note.stop
    )
    return Joined(", ", [stop or "", note.label, line.label if line else ""])


@dataclass
class NoteBox:
    """One box, which stands for an attribute of a note, of one of its lines, or of an order."""

    attribute: str
    note: SignedNote
    line: NoteLine | None = None

    def text(self, language: str) -> str:
        value = getattr(self._owner, self.attribute)
        if value is None or isinstance(value, str):
            return value or ""
        if self.attribute in _TICKS:
            return "yes" if value else ""
        if self.attribute == "arrived_at":
            return format_clock(value)
        if self.attribute == "cash":
            return format_number(value, language, 2)
        return plain_number(value / self._unit_kg, language)

    def enter(self, text: str, language: str) -> None:
        """Put what was typed into the note. Raises `BadValue` if it cannot be read."""
        setattr(self._owner, self.attribute, self._read(text, language))

    def _read(self, text: str, language: str) -> Any:
        if self.attribute in _TICKS:
            return bool(text)
        if self.attribute in ("reason", "goods"):
            return text
        if not text:
            is_as_planned = self.attribute == "received_kg" and self.line and not self.line.is_in_doubt
            return self.line.planned_kg if self.line and is_as_planned else None
        if self.attribute == "arrived_at":
            # A tablet's number pad has no colon.
            digits = _FOUR_DIGIT_TIME.fullmatch(text)
            return parse_clock(":".join(digits.groups()) if digits else text)
        if self.attribute == "cash":
            return _money(text)
        return round(_amount(text, language) * self._unit_kg, 3)

    @property
    def _owner(self) -> SignedNote | NoteLine | OrderedProduct:
        if self.line and self.attribute == "is_owed":
            return self.note.orders[self.line.product_id]
        return self.line or self.note

    @property
    def _unit_kg(self) -> float:
        return (self.line.pack_kg or 1) if self.line and self.attribute == "received_kg" else 1


def boxes_of(notes: list[SignedNote]) -> dict[str, NoteBox]:
    """List the boxes of some notes of one truck, by name."""
    boxes = []
    for note in notes:
        boxes += [NoteBox(attribute, note) for attribute in ("is_recorded", "arrived_at", "cash", "reason")]
        for line in note.lines:
            boxes += [NoteBox(attribute, note, line) for attribute in ("received_kg", "weighed_kg", "goods")]
            if line.product_id in note.orders:
                boxes.append(NoteBox("is_owed", note, line))
    return {box_name(box.attribute, box.note, box.line): box for box in boxes}


def plain_number(value: float, language: str) -> str:
    """Write a number with the language's decimal mark and no thousands mark."""
    return f"{value:.3f}".rstrip("0").rstrip(".").replace(".", _decimal_mark(language))


def _decimal_mark(language: str) -> DecimalMark:
    return "," if "," in format_number(0.5, language) else "."


def _amount(text: str, language: str) -> float:
    """Read a quantity with either decimal mark. Before three digits, only the language's own is taken."""
    numbers, mark = Numbers(pd.Series([text], dtype="str")), _decimal_mark(language)
    if numbers.ambiguous[0] and mark not in text:
        raise BadValue(
            Phrase("This may be thousands or decimals. Write it like 1250, or like {example}.", example=1.25)
        )
    return _checked(numbers.read(mark)[0])


def _money(text: str) -> float:
    """Read an amount of money, in which a mark before three digits stands for thousands."""
    numbers = Numbers(pd.Series([text], dtype="str"), SIGNS["money"])
    return _checked(max(numbers.read(",")[0], numbers.read(".")[0]))


def _checked(value: float) -> float:
    if math.isnan(value) or value < 0:
        raise BadValue(Phrase("Write a number of 0 or more, like {example}.", example=47.5))
    return float(value)
