"""Any failure as a few plain words. The traceback of an unforeseen one goes to a log file."""

import datetime as dt
import errno
import traceback

from schemas.errors import CrossdockError

REMEDIES = {
    errno.ENOSPC: "Free some disk space, then run the command again.",
    errno.EACCES: "Close it if it is open in another program, or check who may use it.",
}


def explain(error: BaseException) -> str:
    if isinstance(error, CrossdockError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        place = f": {error.filename}" if error.filename else ""
        return f"{error.strerror}{place}. {REMEDIES.get(error.errno or 0, '')}".strip()
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Close other programs, or plan with fewer --threads."
    return f"crossdock met an unexpected fault ({type(error).__name__}: {error}).{_log(error)}"


def _log(error: BaseException) -> str:
    from platformdirs import user_log_path

    try:
        file = user_log_path("crossdock", appauthor=False, ensure_exists=True) / "faults.log"
        with file.open("a", encoding="utf-8") as log:
            log.write(f"{dt.datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}\n")
            traceback.print_exception(error, file=log)
    except OSError:
        return ""
    return f"\nThe details for a bug report are in {file}"
