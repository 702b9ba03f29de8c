"""Changing files that people also open themselves: in one step, and naming the file that is in the way."""

import io
import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks import disk


def check_changeable(path: Path, label: str) -> None:
    """Refuse a file that is read-only, or that Windows has locked for another program."""
    if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise InputRefused(
            Phrase(
                "{file} is read-only, so nothing was changed. Untick Read-only in its Properties, and try "
                "again.",
                file=label,
            )
        )
    with naming_if_locked(label):
        path.open("r+b").close()


@contextmanager
def naming_if_locked(label: str) -> Iterator[None]:
    """Turn a denied change into a refusal that names this file, and not a hidden one beside it."""
    try:
        yield
    except PermissionError as error:
        raise InputRefused(
            Phrase(
                "{file} cannot be changed, so nothing was. Close it if it is open in Excel or another "
                "program, or check who may change it. Then try again.",
                file=label,
            )
        ) from error


def write_file(path: Path, content: bytes | BinaryIO) -> None:
    """Write a hidden file beside `path`, then put it in its place. A file keeps its permissions."""
    hidden = path.with_name(f".{uuid.uuid4().hex}")
    try:
        with hidden.open("xb") as file:
            # Before the content, which may hold passwords. Some network shares have no modes.
            with suppress(OSError):
                shutil.copymode(path, hidden)
            shutil.copyfileobj(io.BytesIO(content) if isinstance(content, bytes) else content, file)
        disk.flush(hidden)
        hidden.replace(path)
    finally:
        hidden.unlink(missing_ok=True)
    disk.flush(path.parent)


def copy_file(source: Path, target: Path) -> None:
    """Copy a file in one step, with the time at which it was saved."""
    with source.open("rb") as content:
        write_file(target, content)
    with suppress(OSError):
        os.utime(target, ns=(source.stat().st_atime_ns, source.stat().st_mtime_ns))
