"""The site: its few settings, its master tables, and its own column names. A new site starts here."""

import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from fastapi import APIRouter, Form, Response

from crossdock.desk.checking import findings
from crossdock.desk.error_lines import Words, words_of
from crossdock.desk.listing import listed_files
from crossdock.desk.settings_form import PRICES, SettingsForm
from crossdock.desk.visit import PageVisit, Visiting
from crossdock.templates import EVERY_SITE_FILLS, settings_template
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.inputs import REQUIRED_TABLES
from schemas.settings import Language, Settings
from tasks.input_folder import InputFolder, inbox_dates
from tasks.settings.editing import editing_settings, forget_header, ignore_header, put_setting

router = APIRouter()


@router.get("/site")
def tables(visit: Visiting) -> Response:
    if not visit.site.settings_file.exists():
        return visit.go("/site/settings")
    shelf, settings = InputFolder(visit.site), visit.settings
    files = listed_files(shelf, settings)
    return visit.page(
        "desk/site.html",
        shelf=shelf,
        files=files,
        faults=[fault.line() for file in files for fault in file.faults],
        needed=EVERY_SITE_FILLS,
        missing=[
            table
            for table in EVERY_SITE_FILLS
            if not any(file.table == table and file.rows for file in files)
        ],
        is_unused=not visit.site.plans.exists(),
        own_headers=[(table, *own) for table in settings.columns for own in settings.own_headers(table)],
        ignored=settings.reading.ignore_columns,
    )


@router.get("/site/faults")
def faults_in_rows(visit: Visiting) -> Response:
    """Part of a page. Rows are checked only as part of a day, so the latest day lends its files."""
    latest = max(inbox_dates(visit.site), default=None)
    lines = findings(visit.site, latest).faults if latest else ()
    master = f"{visit.site.label(visit.site.master)}/"
    return visit.page("desk/faults.html", faults=[line for line in lines if str(line).startswith(master)])


@router.post("/site/headers")
def forget(visit: Visiting, header: Annotated[str, Form()], table: Annotated[str, Form()] = "") -> Response:
    with editing_settings(visit.site) as document:
        if table:
            forget_header(document, table, header)
        else:
            ignore_header(document, header, is_ignored=False)
    return visit.go("/site", Phrase("Saved."))


@router.get("/site/settings")
def settings(visit: Visiting, language: Language | None = None) -> Response:
    if visit.site.settings_file.exists():
        return _settings_page(visit, SettingsForm.of(visit.settings))
    visit.language = language or visit.language
    example = tomllib.loads(settings_template())
    del example["dock"]["evening_from"]  # The only one that is not written as it is stored.
    form = SettingsForm.of(Settings.model_validate(example))
    return _settings_page(visit, form.model_copy(update={"name": "", "language": visit.language}))


@router.post("/site/settings")
def save_settings(visit: Visiting, form: Annotated[SettingsForm, Form()]) -> Response:
    is_new = not visit.site.settings_file.exists()
    try:
        with editing_settings(visit.site, if_new=settings_template()) as document:
            for section, key, value in form.values():
                put_setting(document, section, key, value)
    except InputRefused as refused:
        visit.language = form.language
        return _settings_page(visit, form, words_of(refused))
    return visit.go("/site" if is_new else "/site/settings", Phrase("Saved."))


def _settings_page(visit: PageVisit, form: SettingsForm, faults: Sequence[Words] = ()) -> Response:
    return visit.page(
        "desk/settings.html",
        400 if faults else 200,
        form=form,
        faults=faults,
        prices={key: label for (_, key), label in PRICES.items()},
        timezones=_timezones(),
        needed=REQUIRED_TABLES,
        folder=visit.site.root,
        is_new=not visit.site.settings_file.exists(),
    )


@cache
def _timezones() -> list[str]:
    return sorted(available_timezones())
