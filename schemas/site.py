"""Where things are in a site folder."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Site:
    """The folder with a dock's settings, input files, plans and history."""

    root: Path
    overlay: Path | None = None
    """A folder whose tables and settings are read in place of the site's: `--with`."""

    @property
    def settings_file(self) -> Path:
        """The settings file, whose name may be in any letter case, as on Windows."""
        usual = self.root / "crossdock.toml"
        if usual.exists():
            return usual
        return min((path for path in self.root.glob("*") if path.name.lower() == usual.name), default=usual)

    @property
    def master(self) -> Path:
        return self.root / "master"

    @property
    def layouts(self) -> Path:
        return self.root / "layouts"

    @property
    def plans(self) -> Path:
        return self.root / "plans"

    @property
    def history_file(self) -> Path:
        return self.root / "history.duckdb"

    @property
    def journal(self) -> Path:
        return self.root / "history.journal"

    def inbox(self, date: dt.date) -> Path:
        return self.root / "inbox" / date.isoformat()

    def waiting(self, date: dt.date | None) -> Path:
        """Where files for a day's inbox, or with no date for master/, wait for a planner's answer."""
        return self.root / "waiting" / (date.isoformat() if date else self.master.name)

    def plan(self, date: dt.date) -> Path:
        return self.plans / date.isoformat()

    def drafts(self, date: dt.date) -> Path:
        return self.root / "drafts" / date.isoformat()

    def label(self, path: Path) -> str:
        """Name a file as messages do, from the site's folder down."""
        top = self.overlay.parent if self.overlay and not path.is_relative_to(self.root) else self.root
        return path.relative_to(top).as_posix().encode("utf-8", "replace").decode()
