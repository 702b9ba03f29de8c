"""One sheet as it was read: the role of each cell, the lines that result, and its layout to confirm."""

import datetime as dt
import threading
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from schemas.i18n import Phrase
from schemas.site import Site
from tasks.faults import Fault
from tasks.ingest import FileReader, Grid, KnownLayouts, Layout, Omitted, SheetReading, TextTable, table_files
from tasks.settings import load_settings
from tasks.validate.parsing.assemble import assemble
from tasks.validate.parsing.legs import assemble_travel
from tasks.validate.receipt import weights_in_kg
from tasks.validate.table import Table
from tasks.vocabulary import TYPED

_one_change = threading.Lock()


@dataclass(frozen=True)
class SheetPreview:
    """A sheet, the record of how it was read, and what it gives. `table` is None where it is refused."""

    grid: Grid
    reading: SheetReading
    faults: list[Fault]
    table: Table | None = None
    left_out: dict[int, Omitted] = field(default_factory=dict)
    """The data rows that do not count, and why."""

    @property
    def questions(self) -> list[Phrase]:
        """What a person should look at besides the layout itself."""
        doubts = [doubt.problem for doubt in self.reading.doubts]
        return list(dict.fromkeys([*doubts, *(self.table.doubts if self.table else ())]))

    @property
    def is_settled(self) -> bool:
        return not (self.reading.needs_confirming or self.questions)

    @property
    def is_refused(self) -> bool:
        """Whether its own header or shape keeps it from being read, rather than some of its rows."""
        return self.table is None and any(fault.file == self.reading.file for fault in self.faults)

    def role(self, row: int, place: int) -> Omitted | str:
        return self.reading.role(row, place, self.left_out)

    def layout_as_read(self) -> Layout:
        """Return the layout with each filled column fixed as it was read this time."""
        reading, layout = self.reading, self.reading.layout
        if layout.shape in ("standard", "matrix"):
            return layout
        columns = list(layout.columns) + [("", "")] * (len(reading.places) - len(layout.columns))
        for at, place in enumerate(reading.places):
            if place in reading.columns and place not in reading.fixed:
                columns[at] = columns[at][0].replace(TYPED, ""), reading.columns[place]
        while len(columns) > 1 and columns[-1] == ("", ""):
            columns.pop()
        return layout.changed(columns=columns)

    def confirmed_layout(self) -> Layout:
        """Return the layout as it was read, and covering all that this sheet has raised."""
        layout = self.layout_as_read()
        words = {doubt.words for doubt in self.reading.doubts if doubt.words}
        words = words.union(*(self.table.unsure_words.values() if self.table else ()))
        return layout.changed(
            confirmed=True,
            example=self.reading.file,
            accepted=sorted({*layout.accepted, *words}),
            has_unused_lines=layout.has_unused_lines or self.reading.has_unused_lines,
        )


def preview_file(
    reader: FileReader, path: Path, trial: Layout | None = None
) -> tuple[list[SheetPreview], list[Fault]]:
    """Read a file, and return its sheets and the faults that keep it from being read."""
    opened = reader.open(path, trial)
    faults = [fault for fault in opened.found if isinstance(fault, Fault)]
    sheets = []
    for grid, reading in opened.sheets:
        parts = [part for part in opened.found if isinstance(part, TextTable) and part.reading is reading]
        if not parts:
            sheets.append(SheetPreview(grid, reading, faults))
            continue
        if reading.layout.table == "travel":
            table = assemble_travel(parts, reader.settings)
        else:
            table = assemble(reading.layout.table, parts, reader.settings, reader.date)
        kept = set(table.origins["row"].unique().tolist())
        left_out: dict[int, Omitted] = {
            row: omission.what
            for omission in table.omissions
            if omission.what != Omitted.SHEET
            for row in omission.rows
            if row not in kept
        }
        # A matrix is judged together with the others.
        own_faults = [] if reading.layout.shape == "matrix" else table.faults
        sheets.append(SheetPreview(grid, reading, own_faults, table, left_out))
    return sheets, faults


def lines_in_kg(reader: FileReader, table: Table) -> "pd.Series[float]":
    """Weigh each line of orders or arrivals. One in packs of no known size is left blank."""
    products = assemble("products", reader.masters["products"], reader.settings, reader.date).values
    return weights_in_kg(
        table.values, products.dropna(subset="product_id").set_index("product_id")["pack_kg"]
    )


def confirm_layouts(site: Site, date: dt.date) -> list[tuple[str, Path]]:
    """Confirm the layouts of a day's files as they are read now. Returns each sheet and its layout's file."""
    reader, layouts, confirmed = FileReader(site, date, load_settings(site)), KnownLayouts(site), []
    for path in (path for paths in table_files(site, date).values() for path in paths):
        for sheet in preview_file(reader, path)[0]:
            layout = sheet.confirmed_layout()
            is_news = sheet.reading.needs_confirming or _covers_more(layout, sheet.reading.layout)
            if sheet.table and is_news:
                save_layout(site, layout, sheet.reading.layout)
                confirmed.append((sheet.reading.file, layouts.path(layout.name)))
    return confirmed


def save_layout(site: Site, layout: Layout, was: Layout) -> None:
    """Keep a layout that was made from `was`, with whatever else has been confirmed for it meanwhile."""
    layouts = KnownLayouts(site)
    with _one_change:
        kept = layouts.find(layout.table, layout.shape, [header for header, _ in layout.columns])
        columns = list(layout.columns) + list(kept.columns[len(layout.columns) :])
        for at, (header, column) in enumerate(kept.columns):
            columns[at] = header, columns[at][1] or column
        has_unused_lines = layout.has_unused_lines or (kept.has_unused_lines and not was.has_unused_lines)
        accepted = sorted({*kept.accepted, *layout.accepted})
        layouts.save(layout.changed(columns=columns, accepted=accepted, has_unused_lines=has_unused_lines))


def _covers_more(new: Layout, old: Layout) -> bool:
    return set(new.accepted) > set(old.accepted) or new.has_unused_lines > old.has_unused_lines
