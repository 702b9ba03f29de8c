"""Read one file of a site on its own, as a person looks at it."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

from schemas.inputs import MASTER_OF
from schemas.settings import Settings
from schemas.site import Site
from tasks.ingest.files import table_files
from tasks.ingest.known_layouts import KnownLayouts, Layout
from tasks.ingest.layout.doubts import row_words
from tasks.ingest.sheets import OpenedFile, open_file
from tasks.ingest.step import read_tables, reading_context


class FileReader:
    """Reads single files of a day's inbox, or with no date of master/, just as planning would."""

    def __init__(self, site: Site, date: dt.date | None, settings: Settings) -> None:
        self.site, self.date, self.settings = site, date or dt.date.min, settings
        self._files = table_files(site, date)
        masters = {table: self._files[table] for table in MASTER_OF.values()}
        self.masters, _ = read_tables(site, self.date, masters, settings)
        self._context = reading_context(site, self.date, settings, self.masters)

    def table_of(self, path: Path) -> str:
        """Name the table that a file is read for, or return a blank."""
        return next((table for table, paths in self._files.items() if path in paths), "")

    def open(self, path: Path, trial: Layout | None = None) -> OpenedFile:
        """Read a file, with `trial` in place of the layout that has its name."""
        table = self.table_of(path)
        known = {} if table in self.masters else self._context.known
        context = replace(self._context, known=known, layouts=KnownLayouts(self.site, trial))
        return open_file(path, self.site.label(path), table, context)

    def row_words(self, table: str, cells: list[str]) -> str:
        """Return the words by which a layout of that table knows a row."""
        return row_words(cells, replace(self._context, known={}) if table in self.masters else self._context)
