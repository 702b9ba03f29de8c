"""Writing a file so that nobody opens half of it."""

import os
from pathlib import Path

File = tuple[str, bytes]
"""Its name and its content."""


def write_whole(path: Path, content: bytes) -> None:
    """Write a file under a temporary name, then rename it."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
