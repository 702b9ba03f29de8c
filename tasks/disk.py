"""Changes to files that a crash or a power cut leaves either done or not done."""

import ctypes
import errno
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS
_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP)
RENAME_PAUSES = (0.05, 0.2, 0.5, 1.0, 2.0)


def write_atomically(path: Path, content: bytes) -> None:
    """Replace a file's content in one step. Only one process may write a given path at a time."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.write_bytes(content)
        flush(partial)
        _with_retries(partial.replace, path)
    finally:
        partial.unlink(missing_ok=True)
    flush(path.parent)


def rename(path: Path, target: Path) -> Path:
    """Rename a file or folder, waiting a few seconds if another program holds it."""
    return _with_retries(path.rename, target)


def _with_retries(move: Callable[[Path], Path], target: Path) -> Path:
    """Retry a move while the file is held, as a virus scanner or an indexer holds what is new."""
    for pause in RENAME_PAUSES:
        try:
            return move(target)
        except OSError as error:
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
        time.sleep(pause)
    return move(target)


def flush(path: Path) -> None:
    """Wait until a file, or a folder's list of names, is on the disk."""
    is_folder = path.is_dir()
    if is_folder and sys.platform == "win32":
        return
    descriptor = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _UNSUPPORTED:  # as on some network shares
            raise
    finally:
        os.close(descriptor)


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False where the system or the file system cannot."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None, use_errno=True)
    if hasattr(libc, "renameat2"):
        failed = libc.renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _EXCHANGE)
    elif hasattr(libc, "renamex_np"):
        failed = libc.renamex_np(bytes(first), bytes(second), _EXCHANGE)
    else:
        return False
    # Folders that are held are left to the two renames, which wait.
    if failed and (code := ctypes.get_errno()) not in (*_UNSUPPORTED, errno.EACCES, errno.EBUSY):
        raise OSError(code, os.strerror(code), str(second))
    return not failed
