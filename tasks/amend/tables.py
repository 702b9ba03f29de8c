"""A day's tables while amendments change them."""

from dataclasses import replace
from typing import Any

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.inputs import INPUT_TABLES
from schemas.outputs import EXCEPTIONS
from tasks.wording import exception

ORIGIN = ["file", "row"]
PinRow = dict[Any, Any]


class Lapsed(Exception):
    """The subject of an amendment is not in the day. It is raised with a phrase that says so."""


class AmendedTables:
    """The tables that have been changed so far, and the notes on them.

    Each row carries the `file` and `row` that it came from. Both are blank for a row that an amendment made.
    """

    def __init__(self, day: Day) -> None:
        self.day = day
        self.notes: list[Phrase] = []
        self._changed: dict[str, pd.DataFrame] = {}
        self._pins_before: list[PinRow] = [] if day.pins.empty else self["pins"].to_dict("records")
        self.pins = self._pins_before

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name in self._changed:
            return self._changed[name]
        table: pd.DataFrame = getattr(self.day, name)
        origins = self.day.origins.get(name, pd.DataFrame(columns=ORIGIN))
        return table.join(origins[ORIGIN].astype(object))

    def __setitem__(self, name: str, rows: pd.DataFrame) -> None:
        rows = rows.reset_index(drop=True)
        self._changed[name] = frame(INPUT_TABLES[name], rows).join(rows.reindex(columns=ORIGIN))

    def as_day(self) -> Day:
        """Give the day with these tables, sorted as validation sorts them, and with the notes."""
        if self.pins != self._pins_before:
            self["pins"] = pd.DataFrame(self.pins)
        day, origins = self.day, dict(self.day.origins)
        for name, rows in self._changed.items():
            schema = INPUT_TABLES[name]
            rows = rows.sort_values(list(schema.unique or schema.columns), ignore_index=True)
            day = replace(day, **{name: rows.drop(columns=ORIGIN)})  # type: ignore[arg-type]
            if name in origins:
                origins[name] = rows[ORIGIN].astype(object).where(rows[ORIGIN].notna(), None)
        noted = (exception("note", "amendment", note, day.settings.dock.language) for note in self.notes)
        said = set(day.remarks["message"])
        if notes := list({row["message"]: row for row in noted if row["message"] not in said}.values()):
            day = replace(day, remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *notes]))
        return replace(day, origins=origins)
