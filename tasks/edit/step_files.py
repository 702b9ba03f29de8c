"""The steps of a day's hand draft, each in a file, so that undo outlasts a restart and all see one draft."""

import datetime as dt
import secrets
import shutil
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from schemas.i18n import Phrase
from schemas.plan import Version
from schemas.site import Site
from tasks.disk import write_atomically
from tasks.publish import Overtaken
from tasks.store import Header, pack_version, read_file_header, read_version_file

DRAFT_NAME = "by-hand"
STEPS_KEPT = 4

_one_change = threading.RLock()
_loaded: OrderedDict[Path, Version] = OrderedDict()
"""The latest steps read or written. A step's file never changes, and its name is not used again."""


class StepFiles:
    """The steps as they stood when this was made. A change is refused if there have been others since."""

    def __init__(self, site: Site, date: dt.date) -> None:
        self._folder = site.drafts(date) / f".{DRAFT_NAME}"
        with _one_change:
            self._paths = self._listed()
            self.headers: list[Header] = [read_file_header(path) for path in self._paths]

    @property
    def last_name(self) -> str:
        """A name that no other step has had, or "0" if there is none."""
        return self._paths[-1].stem if self._paths else "0"

    def load(self, index: int) -> Version:
        """Load the day and the plan after a step. The day lacks its travel table."""
        path = self._paths[index]
        with _one_change:
            if path not in _loaded and not path.exists():
                raise changed_meanwhile()
            return _remember(path, _loaded.get(path) or read_version_file(path))

    def append(self, version: Version, **header: object) -> None:
        """Store the next step, with these extra fields in its header."""
        # The travel table is large, and is the published version's.
        version = replace(version, day=replace(version.day, travel=version.day.travel[:0]))
        content = pack_version(version, **header)
        with self.unchanged():
            self._folder.mkdir(parents=True, exist_ok=True)
            path = self._folder / f"{len(self._paths) + 1:05}-{secrets.token_hex(4)}.zip"
            write_atomically(path, content)
            _remember(path, version)

    def drop_last(self) -> None:
        with self.unchanged():
            for path in self._paths[-1:]:
                path.unlink()

    def drop_all(self) -> None:
        with self.unchanged():
            shutil.rmtree(self._folder, ignore_errors=True)

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        """Raise if the steps have changed, and otherwise keep others from changing them during the block."""
        with _one_change:
            if self._paths != self._listed():
                raise changed_meanwhile()
            yield

    def _listed(self) -> list[Path]:
        return sorted(self._folder.glob("*.zip"))


def changed_meanwhile() -> Overtaken:
    """Make the refusal for someone who acted on an earlier state of the draft."""
    return Overtaken(Phrase("Someone has changed this plan in the meantime. Look at it, and try again."))


def _remember(path: Path, version: Version) -> Version:
    _loaded[path] = version
    _loaded.move_to_end(path)
    if len(_loaded) > STEPS_KEPT:
        _loaded.popitem(last=False)
    return version
