"""The receipt, which says what was read and what was not: in full for `check`, and as notes for the plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.i18n import Advice, Joined, Phrase
from schemas.inputs import DAILY_TABLES
from schemas.outputs import STOPS
from tasks.faults import quoted, some_of
from tasks.ingest import Omission, Omitted, RawDay, TextTable
from tasks.names import header_key, id_key
from tasks.validate.parsing.parse import parse_table
from tasks.validate.table import Table

UNREAD = "unread"
"""The cause of the notes that come from the receipt."""

_MOST_NOTES_OF_A_KIND = 20
_SPANS_SHOWN = 12
_NOTED_ROWS = {
    Omitted.HIDDEN: Phrase("hidden or filtered out"),
    Omitted.STRUCK: Phrase("struck through"),
    Omitted.CANCELLED: Phrase("cancelled or out of use"),
    Omitted.OTHER_DATE: Phrase("for another date"),
    Omitted.DELIVERED: Phrase("already delivered"),
    Omitted.NO_QUANTITY: Phrase("without a quantity"),
    Omitted.TEXT: Phrase("only text, with no known id"),
    Omitted.CHOSEN: Phrase("chosen for this layout"),
}
# These hold no goods, so a plan does without a note on them.
_RECEIPT_ONLY = {
    Omitted.TITLE: Phrase("titles"),
    Omitted.REPEATED_HEADER: Phrase("repeated headers"),
    Omitted.TOTAL: Phrase("totals"),
    Omitted.HEADING: Phrase("headings"),
    Omitted.SIGNATURE: Phrase("signatures"),
    Omitted.OUTSIDE_COLUMNS: Phrase("blank in the columns that are read"),
    Omitted.NO_LEG: Phrase("blank legs, or from a place to itself"),
    Omitted.SYSTEM_FILE: Phrase("a hidden, lock or system file"),
    Omitted.REPLACED_FILE: Phrase("the day's inbox replaces it"),
    Omitted.FILE_OF_NO_DAY: Phrase("it is in no day's folder"),
}
_PART_OF_A_LAYOUT = (Omitted.COLUMNS, Omitted.TEXT, Omitted.NO_QUANTITY)
"""Once a layout is confirmed, these are either usual for it or raise a doubt."""
LEFT_OUT_AS = _NOTED_ROWS | _RECEIPT_ONLY
"""In a few words, why a row was not read."""


class Receipt:
    """The files, sheets, columns and rows of one day that were read or left out."""

    def __init__(self, raw: RawDay, tables: dict[str, Table], pack_kg: "pd.Series[float]") -> None:
        self._raw, self._tables = raw, tables
        self._pack_kg = pack_kg
        parts = [part for parts in raw.tables.values() for part in parts]
        self._confirmed = {part.file for part in parts if part.reading and part.reading.layout.confirmed}
        self._ignored = set(map(header_key, raw.settings.reading.ignore_columns))
        omissions = [
            *(omission for table in tables.values() for omission in table.omissions),
            *raw.unread_files,
        ]
        self._omissions = [(omission, self._size(omission)) for omission in _merged(omissions)]

    def notes(self) -> Iterator[Phrase]:
        """Yield short notes on what was left out.

        They name no rows, so that sorting a file does not make a new version of its plan.
        """
        yield from self._replacements()
        kinds = defaultdict(list)
        for omission, size in self._omissions:
            # A plan's own stops.csv is a pins file, whatever else it says.
            usual = STOPS.columns if omission.file in self._tables["pins"].headers else ()
            names = [
                name for name in omission.names if header_key(name) not in self._ignored and name not in usual
            ]
            is_silenced = not names if omission.what == Omitted.COLUMNS else len(names) < len(omission.names)
            is_silenced |= omission.file in self._confirmed and omission.what in _PART_OF_A_LAYOUT
            if omission.what not in _RECEIPT_ONLY and not is_silenced:
                kinds[omission.what].append(_sentence(replace(omission, names=names), size))
        for notes in kinds.values():
            yield from notes[:_MOST_NOTES_OF_A_KIND]
            if more := len(notes[_MOST_NOTES_OF_A_KIND:]):
                yield Advice(
                    terminal=Phrase(
                        "There are {count} more notes like the last. crossdock check lists them.", count=more
                    ),
                    desk=Phrase(
                        "There are {count} more notes like the last. The day's Files page lists them, "
                        "under What was read.",
                        count=more,
                    ),
                )

    def lines(self, kept: dict[str, pd.DataFrame]) -> Iterator[Phrase]:
        """Yield the whole receipt. `kept` has the rows of each table that the day uses."""
        for name, table in self._tables.items():
            yield from self._files_read(name, kept[name])
            yield from (Phrase("Not read: {fault}", fault=fault.line()) for fault in table.ignored_faults)
        yield from self._replacements()
        for omission, size in self._omissions:
            line = _sentence(omission, size)
            if omission.rows and not omission.names:
                line = Joined("", [line, Phrase(" Rows {rows}.", rows=_spans(omission.rows))])
            yield line

    def _files_read(self, name: str, kept: pd.DataFrame) -> Iterator[Phrase]:
        table = self._tables[name]
        files = table.origins["file"].loc[kept.index].astype("category")
        counts = files.value_counts()
        weights = self._kg(kept).groupby(files.to_numpy()).sum() if name in DAILY_TABLES else None
        for file, headers in {part.file: part.headers for part in self._raw.tables[name]}.items():
            renamed = [
                Phrase("{header} as {column}", header=quoted(own), column=column)
                for column, own in headers.items()
                if header_key(own) != header_key(column)
            ]
            if file not in table.headers:  # A matrix of costs or km has no rows of its own.
                size = Phrase(" (a matrix)")
            elif weights is None:
                size = Phrase(" (rows: {count})", count=counts.get(file, 0))
            else:
                size = Phrase(" (rows: {count}, {kg} kg)", count=counts.get(file, 0), kg=weights.get(file, 0))
            listed = Joined("", [": ", Joined(", ", renamed)]) if renamed else ""
            yield Phrase("Read {file}{size}{renamed}.", file=file, size=size, renamed=listed)

    def _replacements(self) -> Iterator[Phrase]:
        old = [
            omission.names[0].lower()
            for omission in self._raw.unread_files
            if omission.what == Omitted.REPLACED_FILE
        ]
        for table in sorted(self._raw.replaced):
            if any(name.startswith(table) for name in old):
                files = some_of({part.file for part in self._raw.tables[table]})
                yield Phrase("{file} replaces the {table} in master for this day.", file=files, table=table)

    def _size(self, omission: Omission) -> Phrase | str:
        count = len(omission.rows) or sum(len(part.rows) for part in omission.contents)
        goods = [part for part in omission.contents if part.name in DAILY_TABLES]
        if goods:
            kg = round(sum(self._weight(part) for part in goods), 3)
            return Phrase(" (rows: {count}, {kg} kg)", count=count, kg=kg)
        return Phrase(" (rows: {count})", count=count) if count else ""

    def _weight(self, text: TextTable) -> float:
        """Return the kg of those rows that can be weighed."""
        needed = replace(
            text, cells=text.cells.filter(items=["product_id", "quantity", "unit", "title_unit"])
        )
        return float(
            np.sort(self._kg(parse_table(needed, self._raw.settings, self._raw.date).values).dropna()).sum()
        )

    def _kg(self, rows: pd.DataFrame) -> "pd.Series[float]":
        return weights_in_kg(rows, self._pack_kg)


def weights_in_kg(rows: pd.DataFrame, pack_kg: "pd.Series[float]") -> "pd.Series[float]":
    """Weigh rows of orders or arrivals, given the kg in a pack by product."""
    in_packs = rows["unit"] == "pack"
    if not in_packs.any():
        return rows["quantity"]
    by_key = {id_key(str(product)): kg for product, kg in pack_kg.items()}
    sizes = {product: by_key.get(id_key(product)) for product in rows["product_id"].dropna().unique()}
    return rows["quantity"] * rows["product_id"].map(sizes).astype(float).where(in_packs, 1.0)


def _merged(omissions: list[Omission]) -> list[Omission]:
    """Merge the omissions into one for each file and cause, since a sheet may hold several tables."""
    merged: dict[tuple[str, Omitted, str], Omission] = {}
    for new in omissions:
        key = new.file, new.what, new.names[0] if new.what == Omitted.SHEET else ""
        if old := merged.get(key):
            names, rows = list(dict.fromkeys([*old.names, *new.names])), sorted({*old.rows, *new.rows})
            new = Omission(new.file, new.what, names, rows, [*old.contents, *new.contents])
        merged[key] = new
    return sorted(merged.values(), key=lambda omission: (omission.file, omission.what.value))


def _sentence(omission: Omission, size: Phrase | str) -> Phrase:
    file, names = omission.file, ", ".join(map(quoted, omission.names))
    if why := _RECEIPT_ONLY.get(omission.what):
        if omission.rows:
            return Phrase("{file}: passed over as {why}{size}.", file=file, why=why, size=size)
        return Phrase("{file} was not read: {why}.", file=file, why=why)
    match omission.what:
        case Omitted.FILE:
            return Phrase(
                "{file} was not read{size}. A table is a CSV file or a workbook whose name starts with the "
                "table's name, and orders and arrivals belong in the day's inbox.",
                file=file,
                size=size,
            )
        case Omitted.FILE_IN_SUBFOLDER:
            return Phrase(
                "{file} was not read{size}. If it counts, move it out of its subfolder.", file=file, size=size
            )
        case Omitted.SHEET:
            return Phrase("{file}: the sheet {name} was not read{size}.", file=file, name=names, size=size)
        case Omitted.COLUMNS:
            return Phrase("{file}: these columns were not read: {names}.", file=file, names=names)
    return Phrase("{file}: left out as {why}{size}.", file=file, why=_NOTED_ROWS[omission.what], size=size)


def _spans(rows: Sequence[int]) -> str:
    runs = np.split(np.array(rows), np.flatnonzero(np.diff(rows) > 1)[:_SPANS_SHOWN] + 1)
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs[:_SPANS_SHOWN]]
    return ", ".join(spans) + ", ..." * (len(runs) > _SPANS_SHOWN)
