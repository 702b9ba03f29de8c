"""The list, kept in a plan's folder, of what was published there.

It tells a plan's files from a person's own, and whole files from edited ones.
"""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from tasks import disk

NAME = ".published.json"


@dataclass(frozen=True)
class Manifest:
    version: int
    published_utc: str
    drawn_with: str | None
    """A digest of the report's settings. None where the report is missing or incomplete."""
    files: dict[str, str]

    def vouches_for(self, path: Path) -> bool:
        return path.name in self.files and self.files[path.name] == digest(path)

    def is_whole(self, folder: Path) -> bool:
        return all(self.vouches_for(folder / name) for name in self.files)


def seal(folder: Path, version: int, published_utc: str, drawn_with: str | None) -> None:
    """List every file now in the folder, and see that all are on the disk."""
    files = sorted(folder.iterdir())
    manifest = Manifest(version, published_utc, drawn_with, {path.name: digest(path) or "" for path in files})
    (folder / NAME).write_text(json.dumps(asdict(manifest), indent=2), "utf-8")
    for path in [*files, folder / NAME, folder]:
        disk.flush(path)


def read(folder: Path) -> Manifest | None:
    try:
        found = json.loads((folder / NAME).read_text("utf-8"))
        return Manifest(
            int(found["version"]), found["published_utc"], found["drawn_with"], dict(found["files"])
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None
