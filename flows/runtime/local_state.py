"""What this machine remembers about a site. It is kept apart from the site and Prefect, which may fail."""

import hashlib
import json
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from platformdirs import user_state_path

from schemas.site import Site
from tasks import disk

_unsaved: dict[Path, Any] = {}
"""What the disk would not take. It holds for this process, and is written when there is room."""
_one_thread = threading.RLock()


class LocalState:
    """Small JSON values by name, and locks between processes. A full or read-only disk is no error."""

    def __init__(self, site: Site) -> None:
        digest = hashlib.sha256(os.fsencode(site.root)).hexdigest()[:16]
        self.folder = user_state_path("crossdock", appauthor=False) / "sites" / digest

    def get(self, name: str) -> Any:
        with _one_thread, suppress(OSError, ValueError):
            file = self._file(name)
            return _unsaved[file] if file in _unsaved else json.loads(file.read_bytes())
        return None

    def put(self, name: str, value: Any) -> None:
        """Store a value. None deletes it."""
        with _one_thread:
            if value != self.get(name):
                _unsaved[self._file(name)] = value
                self.save()

    def names(self, prefix: str) -> list[str]:
        """List the stored names that start with `prefix`, sorted."""
        with _one_thread:
            files = {file for file in _unsaved if file.parent == self.folder}
            with suppress(OSError):
                files |= set(self.folder.glob("*.json"))
            names = sorted(file.stem for file in files if file.name.startswith(prefix))
            return [name for name in names if self.get(name) is not None]

    def save(self) -> bool:
        """Write what is still only in memory, and say whether all is now on the disk."""
        with _one_thread, suppress(OSError):
            for file in [file for file in _unsaved if file.parent == self.folder]:
                if _unsaved[file] is None:
                    file.unlink(missing_ok=True)
                else:
                    self._make_folder()
                    disk.write_atomically(file, json.dumps(_unsaved[file]).encode())
                del _unsaved[file]
            return True
        return False

    @contextmanager
    def lock(self, name: str, wait: float = 0) -> Iterator[bool]:
        """Take a lock, and yield False if another process holds it. Where none can be made, all go ahead."""
        with ExitStack() as stack:
            is_ours = True
            try:
                self._make_folder()
                stack.enter_context(FileLock(self.folder / f"{name}.lock", timeout=wait))
            except Timeout:
                is_ours = False
            except OSError:
                pass
            yield is_ours

    def is_served(self) -> bool:
        """Is `crossdock serve` running for the site?"""
        with self.lock("watch") as is_free:
            return not is_free

    def _make_folder(self) -> None:
        # Addresses may hold passwords.
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def _file(self, name: str) -> Path:
        return self.folder / f"{name}.json"
