"""What was found when a day's files were last read. This machine remembers it, apart from the site."""

import datetime as dt
import hashlib
import math
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from flows.runtime.local_state import LocalState
from schemas.i18n import Phrase, decode_phrase, encode_phrase
from schemas.site import Site
from tasks.file_stamps import FileStamp
from tasks.ingest import waiting_files


class Finding(NamedTuple):
    """A day's condition as far as its files tell, and the words for it. Blank if there is nothing to say."""

    condition: str = ""
    words: Phrase | None = None


class CheckedFiles:
    """The finding on one date's files. It stands while their stamps, and all of `context`, are the same."""

    def __init__(self, site: Site, date: dt.date, stamps: Iterable[FileStamp], context: list[object]) -> None:
        self._state, self._name = LocalState(site), f"files-{date}"
        # A file that no table reads can still be a fault, as order.csv is.
        others = [*site.inbox(date).glob("[!.~]*"), *waiting_files(site, date), *waiting_files(site, None)]
        names = sorted(map(site.label, others))
        seen = [sorted(map(repr, stamps)), names, context, _release()]
        self._digest = hashlib.sha256(ascii(seen).encode()).hexdigest()

    def known(self) -> Finding | None:
        """Give the finding that was kept, if it still stands."""
        kept = self._state.get(self._name)
        if not kept or kept["digest"] != self._digest or time.time() > (kept["until"] or math.inf):
            return None
        return Finding(kept["condition"], decode_phrase(kept["words"]) if kept["words"] else None)

    def keep(self, found: Finding, seconds: float | None = None) -> Finding:
        """Remember a finding, for good or for some seconds, and return it."""
        words, until = encode_phrase(found.words) if found.words else "", seconds and time.time() + seconds
        self._state.put(
            self._name, {"digest": self._digest, "condition": found.condition, "words": words, "until": until}
        )
        return found


def was_touched_since(folder: Path, utc_stamp: str) -> bool:
    """May a file in the folder have come, gone or changed since that second began?"""
    since = dt.datetime.fromisoformat(f"{utc_stamp}Z").timestamp()
    with suppress(OSError):
        return any(path.stat().st_mtime >= since for path in (folder, *folder.iterdir()))
    return True


@cache
def _release() -> str:
    return metadata.version("crossdock")
