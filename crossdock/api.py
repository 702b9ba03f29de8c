"""The functions of `import crossdock`. Each does what its command does, without Prefect."""

import datetime as dt
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TypedDict, Unpack

import pandas as pd

from crossdock.results import CheckedDay, DayPlan, RecordedDay, day_plan, recorded_day
from flows.day.check import check_day
from flows.day.close import close_day
from flows.day.outcome import Outcome
from flows.day.plan import plan_day
from flows.day.publish import publish_draft, restore_version
from schemas.clock import parse_clock
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.options import Method, PlanOptions
from schemas.request import PlanRequest, Replan
from schemas.site import Site
from tasks import history
from tasks.actuals import cells_of
from tasks.failures import failure_message
from tasks.store import Catalogue, folder_of

Folder = str | os.PathLike[str]
Date = str | dt.date


class Options(TypedDict, total=False):
    """The flags of `crossdock plan`."""

    method: Method
    seconds: float | None
    iterations: int | None
    seed: int
    threads: int | None
    skip_bad_rows: bool


def check(site: Folder, date: Date, *, skip_bad_rows: bool = False) -> CheckedDay:
    """Read a day's files, and set its supply against its orders. Nothing is written."""
    with _opened(site) as place:
        day, supply = check_day(place, history.as_date(date), skip_bad_rows=skip_bad_rows)
    pallets = supply.pallets.rename(columns={"held": "cause"})
    held = pallets.loc[pallets["cause"] != "", ["pallet_id", "product_id", "lot", "supplier", "kg", "cause"]]
    receipt = tuple(line.render(day.settings.dock.language) for line in day.receipt)
    return CheckedDay(
        day.date,
        supply.products,
        supply.lines,
        held.reset_index(drop=True),
        day.remarks.drop(columns="message_phrase"),
        receipt,
    )


def plan(
    site: Folder,
    date: Date,
    *,
    draft: str | None = None,
    overlay: Folder | None = None,
    **options: Unpack[Options],
) -> DayPlan:
    """Plan a day and publish it. With the same files and options, the current version is returned.

    With `draft`, it is only saved under that name, and `overlay` may be the folder of `--with`.
    """
    with _opened(site, overlay) as place:
        return _published(
            plan_day(place, PlanRequest(history.as_date(date), _plan_options(options), draft=draft))
        )


def replan(
    site: Folder,
    date: Date,
    now: str | dt.time,
    without_trucks: str | Iterable[str] = (),
    *,
    not_left: str | Iterable[str] = (),
    draft: str | None = None,
    overlay: Folder | None = None,
    late: str | Iterable[str] | Mapping[str, int] = (),
    back: str | Iterable[str] = (),
    **options: Unpack[Options],
) -> DayPlan:
    """Plan a day again at `now` on the dock's clock, keeping the trips that have left, and publish it.

    `late` gives the minutes of each truck that is late on the road, as `{"XE01": 30}` or `"XE01:30"`.
    """
    try:
        minutes = parse_clock(str(now))
    except ValueError as error:
        raise InputRefused(f"now: {error}") from None
    if isinstance(late, Mapping):
        late = [f"{truck}:{delay}" for truck, delay in late.items()]
    reports = (
        [ids] if isinstance(ids, str) else list(map(str, ids))
        for ids in (without_trucks, not_left, late, back)
    )
    with _opened(site, overlay) as place:
        day, chosen = history.as_date(date), _plan_options(options)
        return _published(plan_day(place, PlanRequest(day, chosen, Replan(minutes, *reports), draft)))


def publish(site: Folder, date: Date, draft: str) -> DayPlan:
    """Publish a draft as the next version, unless the site's inputs or version have changed since."""
    with _opened(site) as place:
        return _published(publish_draft(place, history.as_date(date), draft))


def restore(site: Folder, date: Date, version: int) -> DayPlan:
    """Publish an earlier version again, as the next one."""
    with _opened(site) as place:
        return _published(restore_version(place, history.as_date(date), version))


def close(
    site: Folder,
    date: Date,
    rows: Folder | pd.DataFrame | Iterable[dict[str, object]] | None = None,
    *,
    so_far: bool = False,
) -> RecordedDay:
    """Record what happened: as planned, but for `rows`, which are a file or a table with its columns."""
    given = Path(rows).expanduser() if isinstance(rows, str | os.PathLike) else cells_of(pd.DataFrame(rows))
    with _opened(site) as place:
        closing = close_day(place, history.as_date(date), given, so_far=so_far)
    for warning in closing.warnings:
        warnings.warn(str(warning), stacklevel=2)
    return recorded_day(closing.version, closing.actuals)


def load(site: Folder, date: Date, version: int | None = None) -> DayPlan:
    """A published plan: that version, or else the current one."""
    with _opened(site) as place:
        catalogue = Catalogue(place)
        key = history.choose(catalogue, history.as_date(date), version)
        return day_plan(catalogue.load(key), folder_of(place, key))


def query(site: Folder, question: str, /, *arguments: object, **options: object) -> pd.DataFrame:
    """Answer `crossdock history QUESTION`, or with the question "sql" `crossdock sql`."""
    with _opened(site) as place:
        return history.query(place, question, *arguments, **options)


@contextmanager
def _opened(folder: Folder, overlay: Folder | None = None) -> Iterator[Site]:
    """The site, with the system's failures turned into the product's own."""
    try:
        root = Path(folder).expanduser().resolve()
        if not root.is_dir():
            raise InputRefused(
                Phrase(
                    "There is no folder {folder}. Name your site's, or start one with `crossdock init`.",
                    folder=root,
                )
            )
        yield Site(root, None if overlay is None else Path(overlay).expanduser().resolve())
    except CrossdockError:
        raise
    except OSError as error:
        raise CrossdockError(failure_message(error)) from error


def _plan_options(given: Options) -> PlanOptions:
    known = [option.name for option in fields(PlanOptions)]
    if unknown := sorted(given.keys() - known):
        raise InputRefused(
            Phrase("There is no option {option}. Use {known}.", option=unknown[0], known=", ".join(known))
        )
    return PlanOptions(**given)


def _published(outcome: Outcome) -> DayPlan:
    for warning in outcome.published.warnings:
        warnings.warn(str(warning), stacklevel=3)
    return day_plan(outcome.version, outcome.published.folder)
