"""Any failure as a few plain words. The traceback of an unforeseen one goes to a log file."""

import datetime as dt
import errno
import traceback

from schemas.errors import CrossdockError
from schemas.i18n import Advice, Joined, Phrase

_CAUSES = {
    errno.ENOSPC: Phrase("No space left on device"),
    errno.EACCES: Phrase("Permission denied"),
    errno.ENOENT: Phrase("No such file or directory"),
    errno.EROFS: Phrase("Read-only file system"),
}
_REMEDIES = {
    errno.ENOSPC: Phrase("Free some disk space, then try again."),
    errno.EACCES: Phrase("Close it if it is open in another program, or check who may use it."),
}


def failure_message(error: BaseException) -> Phrase:
    """Say what went wrong and what to do about it."""
    if isinstance(error, CrossdockError):
        return error.message
    if isinstance(error, OSError) and error.strerror:
        return Joined(" ", [Joined("", [failure_cause(error), "."]), _REMEDIES.get(error.errno or 0, "")])
    if isinstance(error, MemoryError):
        return Advice(
            terminal=Phrase(
                "The machine ran out of memory. Close other programs, or plan with fewer --threads."
            ),
            desk=Phrase("The machine ran out of memory. Close other programs, and try again."),
        )
    fault = f"{type(error).__name__}: {error}"
    return Joined("\n", [Phrase("crossdock met an unexpected fault ({fault}).", fault=fault), _log(error)])


def failure_cause(error: BaseException) -> Phrase | str:
    """Say only what went wrong, as a value for another sentence. Rarer causes keep the system's words."""
    if isinstance(error, CrossdockError):
        return error.message
    if isinstance(error, OSError) and error.strerror:
        return Joined(": ", [_CAUSES.get(error.errno or 0, error.strerror), error.filename or ""])
    return str(error)


def _log(error: BaseException) -> Phrase | str:
    from platformdirs import user_log_path

    try:
        file = user_log_path("crossdock", appauthor=False, ensure_exists=True) / "faults.log"
        with file.open("a", encoding="utf-8") as log:
            log.write(f"{dt.datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}\n")
            traceback.print_exception(error, file=log)
    except OSError:
        return ""
    return Phrase("The details for a bug report are in {file}", file=file)
