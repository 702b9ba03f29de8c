"""Layouts, and the site's folder that keeps those which a person has corrected or confirmed."""

import hashlib
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import tomlkit
from pydantic import BaseModel, ConfigDict

from schemas.i18n import Phrase
from schemas.inputs import column_names
from schemas.site import Site
from tasks import disk
from tasks.names import header_key
from tasks.settings import site_language
from tasks.vocabulary import WORDS

NOT_READ = "-"
"""In place of a column's name, for a column that is left unread."""

Shape = Literal["standard", "list", "repeated items", "products across", "customers across", "matrix"]
LayoutUnit = Literal["", "kg", "pack", "tonnes"]

_HINTS = {
    "shape": Phrase("With the table and the headers, this tells which files the layout is for."),
    "columns": Phrase("Each header, and what it is read as. A dash: not read. Blank: not yet chosen."),
    "unit": Phrase("Where a row gives none: kg, pack or tonnes. Blank: as the file says."),
    "has_unused_lines": Phrase(
        "true if a line with no quantity is usual, as in a form that lists every product."
    ),
    "accepted": Phrase("What was seen in such files, and need not be asked about again."),
    "statuses": Phrase("Whether rows with these statuses count."),
    "rows": Phrase("Whether rows with these words count."),
}


def readable_columns(table: str) -> list[str]:
    """List all that a column can be read as, with those that only say something about its other cells."""
    shelf_life = ["shelf_life"] if table == "arrivals" else []
    return list(dict.fromkeys([*column_names(table), *WORDS["headers"].get(table, ()), *shelf_life]))


class Layout(BaseModel):
    """One way of laying out a table, known by its shape and header cells, with the choices made for it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    table: str
    shape: Shape
    confirmed: bool = False
    example: str = ""
    columns: tuple[tuple[str, str], ...]
    unit: LayoutUnit = ""
    has_unused_lines: bool = False
    accepted: tuple[str, ...] = ()
    statuses: dict[str, bool] = {}
    rows: dict[str, bool] = {}

    @property
    def name(self) -> str:
        """The name that it is kept under. Figures in a header, such as a date, do not change it."""
        headers = "|".join(re.sub(r"\d", "", header_key(header)) for header, _ in self.columns).rstrip("|")
        return f"{self.table}-{hashlib.sha256(f'{self.shape}|{headers}'.encode()).hexdigest()[:12]}"

    def changed(self, **fields: object) -> "Layout":
        """Return a copy with other values in some fields."""
        return Layout.model_validate(self.model_dump() | fields)


@dataclass(frozen=True)
class KnownLayouts:
    """The layouts that a site keeps, one file for each."""

    site: Site | None = None
    trial: Layout | None = None
    """Unsaved choices, which are read in place of the layout with the same name."""

    def find(self, table: str, shape: Shape, headers: Sequence[str]) -> Layout:
        """Return the layout of such a sheet: the one that is kept, or else a new one with no choices."""
        new = Layout(table=table, shape=shape, columns=tuple((header, "") for header in headers))
        if self.trial and self.trial.name == new.name:
            return self.trial
        return self._load(new.name) or new

    def keeps(self, layout: Layout) -> bool:
        return self.path(layout.name).exists()

    def save(self, layout: Layout) -> None:
        assert self.site
        document, language = tomlkit.document(), site_language(self.site)
        for field, value in layout.model_dump(mode="json").items():
            if value != {}:
                item = tomlkit.item(value)
                if field in _HINTS:
                    item.comment(_HINTS[field].render(language))
                document[field] = item.multiline(True) if isinstance(item, tomlkit.items.Array) else item
        path = self.path(layout.name)
        path.parent.mkdir(exist_ok=True)
        disk.write_atomically(path, tomlkit.dumps(document).encode("utf-8", "replace"))

    def forget(self, layout: Layout) -> None:
        self.path(layout.name).unlink(missing_ok=True)

    def path(self, name: str) -> Path:
        assert self.site
        return self.site.layouts / f"{name}.toml"

    def _load(self, name: str) -> Layout | None:
        """Read a layout. One that was spoilt by hand counts as forgotten, so a person is asked again."""
        if self.site is None:
            return None
        try:
            layout = Layout.model_validate(tomllib.loads(self.path(name).read_text("utf-8-sig")))
        except (OSError, ValueError):
            return None
        if layout.name != name:
            return None
        choices = {"", NOT_READ, *readable_columns(layout.table)}
        return layout if all(column in choices for _, column in layout.columns) else None
