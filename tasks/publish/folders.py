"""Replacing plans/DATE/ with a whole new folder. Hold the writer lock.

Work is done in plans/.staging/DATE/, whose presence tells a later run that the date is unfinished.
Only a half-written folder is ever deleted unseen: any other is emptied by `remove_old_folders`, which
keeps every file that differs from its manifest.
"""

import datetime as dt
import itertools
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schemas.i18n import Phrase
from schemas.site import Site
from tasks import disk
from tasks.failures import failure_cause
from tasks.store import MANIFEST_FILE, Key, file_digest, read_manifest, waiting_folder

_WAITING = re.compile(r"\d{4}-\d\d-\d\d-v\d+-waiting")


def unfinished_dates(site: Site) -> set[dt.date]:
    """List the dates whose folder an earlier run did not finish replacing."""
    dates = set()
    for path in [*(site.plans / ".staging").glob("*"), *_waiting_folders(site)]:
        with suppress(ValueError):
            dates.add(dt.date.fromisoformat(path.name[:10]))
    return dates


@contextmanager
def scratch_folder(site: Site, date: dt.date) -> Iterator[Path]:
    """Make an empty folder to write a plan in. It is gone afterwards, unless `install` has taken it."""
    scratch = _staging(site, date) / "draft"
    shutil.rmtree(scratch, ignore_errors=True)
    try:
        scratch.mkdir(parents=True)
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def install(site: Site, key: Key, written: Path) -> tuple[Path, list[Phrase]]:
    """Make a written folder the date's, or failing that put it alongside. Returns where it is."""
    ready, home, warnings = disk.rename(written, _spare_name(site, key.date)), site.plan(key.date), []
    try:
        _swap_in(ready, home, _spare_name(site, key.date))
    except OSError as error:
        blocked, home = home, waiting_folder(site, key)
        # If it is already waiting there, someone may well have it open.
        if not ((waiting := read_manifest(home)) and waiting.is_whole(home)):
            _swap_in(ready, home, _spare_name(site, key.date))
        cause = failure_cause(OSError(error.errno, error.strerror) if error.strerror else error)
        warnings.append(
            Phrase(
                "{folder} could not be replaced ({cause}); is a file of it open in Excel? "
                "Do not load from it: {version} is whole in {other}. The next run swaps it in.",
                folder=blocked,
                cause=cause,
                version=key.phrase,
                other=home,
            )
        )
    disk.flush(site.plans)
    return home, warnings


def remove_old_folders(site: Site, date: dt.date, home: Path) -> list[Phrase]:
    """Remove the date's other folders, moving what people added or edited there into `home`."""
    warnings = []
    shutil.rmtree(_staging(site, date) / "draft", ignore_errors=True)
    try:
        for waiting in _waiting_folders(site):
            if waiting.name.startswith(date.isoformat()) and waiting != home:
                _staging(site, date).mkdir(parents=True, exist_ok=True)
                disk.rename(waiting, _spare_name(site, date))
        for retired in sorted(_staging(site, date).glob("*")):
            warnings += _empty(retired, home)
    except OSError as error:
        warnings.append(
            Phrase(
                "An old copy of the plan could not be removed ({cause}). The next run tries again.",
                cause=failure_cause(error),
            )
        )
    for emptied in _staging(site, date), _staging(site, date).parent:
        with suppress(OSError):
            emptied.rmdir()
    return warnings


def replace_folder(ready: Path, home: Path) -> list[Phrase]:
    """Make a written folder `home`, keeping what people added or edited there. It needs no lock."""
    aside = ready.with_name(f"{ready.name}-old")
    _swap_in(ready, home, aside)
    return [warning for retired in (ready, aside) if retired.exists() for warning in _empty(retired, home)]


def _swap_in(ready: Path, target: Path, aside: Path) -> None:
    if not target.exists():
        disk.rename(ready, target)
    elif not disk.exchange(ready, target):
        # Windows has no exchange, so for an instant there is no folder; but never half of one.
        disk.rename(target, aside)
        try:
            disk.rename(ready, target)
        except OSError:
            disk.rename(aside, target)
            raise


def _empty(retired: Path, home: Path) -> list[Phrase]:
    if retired.is_symlink() or not retired.is_dir():
        return [_keep_edited(retired, home)]
    published, edited = read_manifest(retired), []
    for path in sorted(set(retired.iterdir()) - {retired / MANIFEST_FILE}):
        successor = home / path.name
        if (published and published.matches(path)) or _same_content(path, successor):
            path.unlink()
        elif successor.exists() or (published and path.name in published.files):
            edited.append(path)
        else:
            disk.rename(path, successor)
    warnings = [_keep_edited(path, home) for path in edited]
    # The manifest goes last, so that a run which takes over after a crash can still tell files apart.
    (retired / MANIFEST_FILE).unlink(missing_ok=True)
    retired.rmdir()
    return warnings


def _same_content(first: Path, second: Path) -> bool:
    return (content := file_digest(first)) is not None and content == file_digest(second)


def _keep_edited(path: Path, home: Path) -> Phrase:
    names = (f"{path.stem}.edited-{count}{path.suffix}" for count in itertools.count(1))
    kept = disk.rename(path, next(home / name for name in names if not (home / name).exists()))
    return Phrase(
        "{name} was not as published, and is replaced. The edited file is kept as {path}.",
        name=path.name,
        path=kept,
    )


def _waiting_folders(site: Site) -> list[Path]:
    return [path for path in site.plans.glob("*-waiting") if _WAITING.fullmatch(path.name)]


def _staging(site: Site, date: dt.date) -> Path:
    return site.plans / ".staging" / date.isoformat()


def _spare_name(site: Site, date: dt.date) -> Path:
    return _staging(site, date) / uuid.uuid4().hex[:8]
