"""A day's versions: look at any, and restore it."""

import datetime as dt
import json
from typing import Annotated
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Form, Response

from crossdock.desk.context import Context, PageContext
from crossdock.desk.jobs import Job, JobResult
from crossdock.desk.planning import result_of
from crossdock.desk.published import is_on_the_road, report_of, version_of
from flows.day.publish import restore_version
from schemas.i18n import Phrase
from tasks.store import Catalogue, Header

router = APIRouter()


@router.get("/days/{date}/versions")
def versions(context: Context, date: dt.date) -> Response:
    catalogue = Catalogue(context.site)
    keys = sorted((key for key in catalogue.keys if key.date == date), reverse=True)
    if not keys:
        return context.render("desk/no_plan.html", date=date)
    return context.render(
        "desk/versions.html",
        date=date,
        versions=[_summary(context, catalogue.header(key)) for key in keys],
        current=keys[0].number,
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.get("/days/{date}/versions/{number}")
def look(context: Context, date: dt.date, number: int) -> Response:
    catalogue = Catalogue(context.site)
    version, current = version_of(catalogue, date, number), version_of(catalogue, date)
    if number == current.number:
        return context.redirect(f"/days/{date}/plan")
    return context.render(
        "desk/old_version.html",
        version=version,
        report=report_of(catalogue, version, context.language),
        date=date,
        current=current.number,
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.post("/days/{date}/versions/{number}")
def restore(context: Context, date: dt.date, number: int, seen_version: Annotated[int, Form()]) -> Response:
    def work(job: Job) -> JobResult:
        return result_of(restore_version(context.site, date, number, seen_version=seen_version))

    title = Phrase("Restoring version {number}", number=str(number))
    return context.start_job(title, work, subject=str(date), back=f"/days/{date}/versions")


def _summary(context: PageContext, header: Header) -> Header:
    published = dt.datetime.fromisoformat(f"{header['published_utc']}Z")
    return header | {
        "published": published.astimezone(ZoneInfo(context.dock.timezone)),
        "commitments": json.loads(header["commitments"] or "null"),
    }
