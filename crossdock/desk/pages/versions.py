"""A day's versions: look at any, and restore it."""

import datetime as dt
import json
from typing import Annotated
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Form, Response

from crossdock.desk.jobs import Done, Job
from crossdock.desk.planning import done_with
from crossdock.desk.published import is_on_the_road, report_of, version_of
from crossdock.desk.visit import PageVisit, Visiting
from flows.day.publish import restore_version
from schemas.i18n import Phrase
from tasks.store import Catalogue, Header

router = APIRouter()


@router.get("/days/{date}/versions")
def versions(visit: Visiting, date: dt.date) -> Response:
    catalogue = Catalogue(visit.site)
    keys = sorted((key for key in catalogue.keys if key.date == date), reverse=True)
    if not keys:
        return visit.page("desk/no_plan.html", date=date)
    return visit.page(
        "desk/versions.html",
        date=date,
        versions=[_summary(visit, catalogue.header(key)) for key in keys],
        current=keys[0].number,
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.get("/days/{date}/versions/{number}")
def look(visit: Visiting, date: dt.date, number: int) -> Response:
    catalogue = Catalogue(visit.site)
    version, current = version_of(catalogue, date, number), version_of(catalogue, date)
    if number == current.number:
        return visit.go(f"/days/{date}/plan")
    return visit.page(
        "desk/old_version.html",
        version=version,
        report=report_of(catalogue, version, visit.language),
        date=date,
        current=current.number,
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.post("/days/{date}/versions/{number}")
def restore(visit: Visiting, date: dt.date, number: int, seen_version: Annotated[int, Form()]) -> Response:
    def work(job: Job) -> Done:
        return done_with(restore_version(visit.site, date, number, seen_version=seen_version))

    title = Phrase("Restoring version {number}", number=str(number))
    return visit.start(title, work, subject=str(date), back=f"/days/{date}/versions")


def _summary(visit: PageVisit, header: Header) -> Header:
    published = dt.datetime.fromisoformat(f"{header['published_utc']}Z")
    return header | {
        "published": published.astimezone(ZoneInfo(visit.dock.timezone)),
        "commitments": json.loads(header["commitments"] or "null"),
    }
