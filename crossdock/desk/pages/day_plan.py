"""A day's published plan, and its papers."""

import datetime as dt

from fastapi import APIRouter, HTTPException, Response

from crossdock.desk.context import Context
from crossdock.desk.downloads import attachment, file_in, paper
from crossdock.desk.published import is_on_the_road, redrawn_files, report_of, version_of
from flows.day.state import day_state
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
    state = day_state(context.site, date, catalogue)
    return context.render(
        "desk/plan.html",
        version=version,
        report=report_of(
            catalogue, version, context.language, "" if state.is_sound else context.translate(state.label)
        ),
        state=state,
        is_on_the_road=is_on_the_road(catalogue, date),
        date=date,
        papers=list(listed.files) if listed else None,
    )


@router.get("/days/{date}/plan/outdated")
def outdated(context: Context, date: dt.date, seen_version: int) -> Response:
    """Warn of a newer version, or of what is wrong with this one. The plan's page asks again on focus."""
    catalogue = Catalogue(context.site)
    version = version_of(catalogue, date)
    return context.render(
        "desk/outdated.html",
        date=date,
        newer=version.number if version.number != seen_version else None,
        state=day_state(context.site, date, catalogue),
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
