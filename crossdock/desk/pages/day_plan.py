"""A day's published plan, and its papers."""

import datetime as dt

from fastapi import APIRouter, HTTPException, Response

from crossdock.desk.checking import findings
from crossdock.desk.downloads import attachment, file_in, paper
from crossdock.desk.published import is_on_the_road, report_of, version_of
from crossdock.desk.visit import Visiting
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.publish import restore_day
from tasks.report import draw
from tasks.store import Catalogue, Key, folder_fault, folder_of, read_manifest

router = APIRouter()


@router.get("/days/{date}/plan")
def plan(visit: Visiting, date: dt.date) -> Response:
    catalogue = Catalogue(visit.site)
    if not (key := catalogue.find(date)):
        return visit.page("desk/no_plan.html", date=date)
    version, folder = version_of(catalogue, date), folder_of(visit.site, key)
    listed = read_manifest(folder) if folder and not folder_fault(catalogue, key) else None
    return visit.page(
        "desk/plan.html",
        version=version,
        report=report_of(catalogue, version, visit.language),
        date=date,
        papers=list(listed.files) if listed else None,
    )


@router.get("/days/{date}/plan/outdated")
def outdated(visit: Visiting, date: dt.date, seen_version: int) -> Response:
    """Part of a page, which asks for it apart because it reads the day's files."""
    catalogue = Catalogue(visit.site)
    version = version_of(catalogue, date)
    # Master tables move on, and that is no news about a day that is over.
    found = findings(visit.site, date, skip_bad_rows=True) if date >= visit.now.date() else None
    return visit.page(
        "desk/outdated.html",
        date=date,
        newer=version.number if version.number != seen_version else None,
        is_changed=bool(found and not found.are_those_of(version)),
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.get("/days/{date}/papers/{number}/{name}")
def download(visit: Visiting, date: dt.date, number: int, name: str) -> Response:
    """The address names the version, so that nobody prints another than the one on their screen."""
    folder = folder_of(visit.site, Key(date, number))
    listed = read_manifest(folder) if folder else None
    if not (folder and listed and Catalogue(visit.site).find(date) == Key(date, number)):
        raise InputRefused(Phrase("These are not the papers of the current plan. Open the day again."))
    path = file_in(folder, name)
    if not listed.matches(path):
        raise HTTPException(404)
    if path.suffix == ".html":
        return paper(path, visit.settings)
    return attachment(f"{date}-v{number}-{name}", path.read_bytes())


@router.post("/days/{date}/papers")
def write_again(visit: Visiting, date: dt.date) -> Response:
    version_of(Catalogue(visit.site), date)
    return visit.go(f"/days/{date}/plan", warnings=restore_day(visit.site, date, visit.settings, draw))
