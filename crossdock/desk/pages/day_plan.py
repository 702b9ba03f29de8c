"""A day's published plan, and its papers."""

import datetime as dt

from fastapi import APIRouter, HTTPException, Response

from crossdock.desk.checking import check_files
from crossdock.desk.context import Context
from crossdock.desk.downloads import attachment, file_in, paper
from crossdock.desk.published import is_on_the_road, redrawn_files, report_of, version_of
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.publish import presentation_digest, restore_day
from tasks.report import draw
from tasks.store import Catalogue, Key, folder_fault, folder_of, read_manifest

router = APIRouter()


@router.get("/days/{date}/plan")
def plan(context: Context, date: dt.date) -> Response:
    catalogue = Catalogue(context.site)
    if not (key := catalogue.find(date)):
        return context.render("desk/no_plan.html", date=date)
    version, folder = version_of(catalogue, date), folder_of(context.site, key)
    listed = read_manifest(folder) if folder and not folder_fault(catalogue, key) else None
    return context.render(
        "desk/plan.html",
        version=version,
        report=report_of(catalogue, version, context.language),
        date=date,
        papers=list(listed.files) if listed else None,
    )


@router.get("/days/{date}/plan/outdated")
def outdated(context: Context, date: dt.date, seen_version: int) -> Response:
    """Warn if there is a newer version or the files have changed. It loads apart, as it reads the files."""
    catalogue = Catalogue(context.site)
    version = version_of(catalogue, date)
    # Master tables move on, and that is no news about a day that is over.
    found = check_files(context.site, date, skip_bad_rows=True) if date >= context.now.date() else None
    return context.render(
        "desk/outdated.html",
        date=date,
        newer=version.number if version.number != seen_version else None,
        is_changed=bool(found and not found.matches(version)),
        is_on_the_road=is_on_the_road(catalogue, date),
    )


@router.get("/days/{date}/papers/{number}/{name}")
def download(context: Context, date: dt.date, number: int, name: str) -> Response:
    """Send one of a plan's files. The address names the version, so that nobody prints the wrong one."""
    catalogue, key = Catalogue(context.site), Key(date, number)
    folder = folder_of(context.site, key)
    listed = read_manifest(folder) if folder else None
    if not (folder and listed and catalogue.find(date) == key):
        raise InputRefused(Phrase("These are not the papers of the current plan. Open the day again."))
    path = file_in(folder, name)
    if not listed.matches(path):
        raise HTTPException(404)
    content = path.read_bytes()
    if listed.drawn_with != presentation_digest(context.settings):
        content = redrawn_files(catalogue, key, context.settings).get(name, content)
    if path.suffix == ".html":
        return paper(content, context.settings)
    return attachment(f"{date}-v{number}-{name}", content)


@router.post("/days/{date}/papers")
def write_again(context: Context, date: dt.date) -> Response:
    """Write the current plan's folder again from its stored record."""
    version_of(Catalogue(context.site), date)
    return context.redirect(
        f"/days/{date}/plan", warnings=restore_day(context.site, date, context.settings, draw)
    )
