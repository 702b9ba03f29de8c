"""Replacing plans/DATE/ with a whole new folder. Hold the writer lock.

Work is done in plans/.staging/DATE/, whose presence tells a later run that the date is unfinished.
Only a draft is ever deleted unseen: any other folder is emptied by `clear_away`, which keeps what
its manifest does not vouch for.
"""

import datetime as dt
import itertools
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schemas.site import Site
from tasks import disk
from tasks.store import manifest
from tasks.store.record import Key

STALE_MARK = "STALE.txt"
"""In the folder of a plan that was built on an earlier day's plan which has since changed."""

_BESIDE = re.compile(r"\d{4}-\d\d-\d\d-v\d+-waiting")


def beside(site: Site, key: Key) -> Path:
    """Where a version waits while its date's folder cannot be swapped."""
    return site.plans / f"{key.date}-v{key.number}-waiting"


def holding(site: Site, key: Key) -> Path | None:
    """The folder in which a version's files are, if any."""
    for folder in site.plan(key.date), beside(site, key):
        if (found := manifest.read(folder)) and found.version == key.number:
            return folder
    return None


def of_plans(site: Site, date: dt.date | None = None) -> list[Path]:
    """The folders that plans were published in, for one date or for all. People's own copies are left out."""
    start = str(date or "????-??-??")
    return [*site.plans.glob(start), *site.plans.glob(f"{start}-v*-waiting")]


def unfinished_dates(site: Site) -> set[dt.date]:
    dates = set()
    for path in [*(site.plans / ".staging").glob("*"), *_waiting_folders(site)]:
        with suppress(ValueError):
            dates.add(dt.date.fromisoformat(path.name[:10]))
    return dates


@contextmanager
def drafting(site: Site, date: dt.date) -> Iterator[Path]:
    """An empty folder to write a plan in. It is gone afterwards, unless `install` has taken it."""
    draft = _staging(site, date) / "draft"
    shutil.rmtree(draft, ignore_errors=True)
    try:
        draft.mkdir(parents=True)
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def install(site: Site, key: Key, draft: Path) -> tuple[Path, list[str]]:
    """Make a sealed draft the date's folder, or failing that put it alongside. Returns where it is."""
    ready, home, warnings = disk.rename(draft, _spare_name(site, key.date)), site.plan(key.date), []
    try:
        _swap_in(ready, home, _spare_name(site, key.date))
    except OSError as error:
        blocked, home = home, beside(site, key)
        # If it is already waiting there, someone may well have it open.
        if not ((waiting := manifest.read(home)) and waiting.is_whole(home)):
            _swap_in(ready, home, _spare_name(site, key.date))
        warnings.append(
            f"{blocked} could not be replaced ({error.strerror or error}); is a file of it open in Excel? "
            f"Do not load from it: {key} is whole in {home}. The next run swaps it in."
        )
    disk.flush(site.plans)
    return home, warnings


def clear_away(site: Site, date: dt.date, home: Path) -> list[str]:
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
        warnings.append(f"An old copy of the plan could not be removed ({error}). The next run tries again.")
    for emptied in _staging(site, date), _staging(site, date).parent:
        with suppress(OSError):
            emptied.rmdir()
    return warnings


def replace_folder(ready: Path, home: Path) -> list[str]:
    """Make a sealed folder `home`, keeping what people added or edited there. It needs no lock."""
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


def _empty(retired: Path, home: Path) -> list[str]:
    if retired.is_symlink() or not retired.is_dir():
        return [_keep_edited(retired, home)]
    published, edited = manifest.read(retired), []
    for path in sorted(set(retired.iterdir()) - {retired / manifest.NAME}):
        successor = home / path.name
        if (published and published.vouches_for(path)) or _same_content(path, successor):
            path.unlink()
        elif successor.exists() or (published and path.name in published.files):
            edited.append(path)
        else:
            disk.rename(path, successor)
    warnings = [_keep_edited(path, home) for path in edited]
    # The manifest goes last, so that a run which takes over after a crash can still tell files apart.
    (retired / manifest.NAME).unlink(missing_ok=True)
    retired.rmdir()
    return warnings


def _same_content(first: Path, second: Path) -> bool:
    return (content := manifest.digest(first)) is not None and content == manifest.digest(second)


def _keep_edited(path: Path, home: Path) -> str:
    names = (f"{path.stem}.edited-{count}{path.suffix}" for count in itertools.count(1))
    kept = disk.rename(path, next(home / name for name in names if not (home / name).exists()))
    return f"{path.name} was not as published, and is replaced. The edited file is kept as {kept}."


def _waiting_folders(site: Site) -> list[Path]:
    return [path for path in site.plans.glob("*-waiting") if _BESIDE.fullmatch(path.name)]


def _staging(site: Site, date: dt.date) -> Path:
    return site.plans / ".staging" / date.isoformat()


def _spare_name(site: Site, date: dt.date) -> Path:
    return _staging(site, date) / uuid.uuid4().hex[:8]
