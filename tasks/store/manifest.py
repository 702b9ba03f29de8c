"""The list, kept in a plan's folder, of what was published there.

It tells a plan's files from a person's own, and whole files from edited ones.
"""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from tasks import disk

MANIFEST_FILE = ".published.json"


@dataclass(frozen=True)
class Manifest:
    """The version that a folder holds, and a digest of each of its files."""

    version: int
    published_utc: str
    drawn_with: str | None
    """A digest of the report's settings and language. None where the report is missing or incomplete."""
    files: dict[str, str]

    def matches(self, path: Path) -> bool:
        """Is this file listed, and still as it was published?"""
        return path.name in self.files and self.files[path.name] == file_digest(path)

    def is_whole(self, folder: Path) -> bool:
        """Is every listed file there, as it was published?"""
        return all(self.matches(folder / name) for name in self.files)


def write_manifest(folder: Path, version: int, published_utc: str, drawn_with: str | None) -> None:
    """List every file now in the folder, and see that all are on the disk."""
    files = sorted(folder.iterdir())
    manifest = Manifest(
        version, published_utc, drawn_with, {path.name: file_digest(path) or "" for path in files}
    )
    (folder / MANIFEST_FILE).write_text(json.dumps(asdict(manifest), indent=2), "utf-8")
    for path in [*files, folder / MANIFEST_FILE, folder]:
        disk.flush(path)


def read_manifest(folder: Path) -> Manifest | None:
    """Read a folder's manifest. None if it is missing or damaged."""
    try:
        found = json.loads((folder / MANIFEST_FILE).read_text("utf-8"))
        return Manifest(
            int(found["version"]), found["published_utc"], found["drawn_with"], dict(found["files"])
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def file_digest(path: Path) -> str | None:
    """Hash a file's content. None if it cannot be read."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None
