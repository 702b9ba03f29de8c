"""The site: its few settings, its master tables, and its own column names. A new site starts here."""

import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from fastapi import APIRouter, Form, Response

from crossdock.desk.context import Context, PageContext
from crossdock.desk.error_lines import error_lines
from crossdock.desk.listing import listed_files
from crossdock.desk.settings_form import PRICES, SettingsForm
from crossdock.templates import EVERY_SITE_FILLS, settings_template
from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase
from schemas.inputs import REQUIRED_TABLES
from schemas.settings import Language, Settings
from tasks.dropped_files import DroppedFiles
from tasks.faults import refusal
from tasks.input_folder import InputFolder
from tasks.master_check import check_master, refuse_blocking_settings
from tasks.settings import load_settings
from tasks.settings.editing import editing_settings, forget_header, ignore_header, put_setting

router = APIRouter()


@router.get("/site")
def tables(context: Context) -> Response:
    if not context.site.settings_file.exists():
        return context.redirect("/site/settings")
    inputs, settings = InputFolder(context.site), context.settings
    files = listed_files(inputs, settings)
    faults = [fault.line() for file in files for fault in file.faults]
    is_unused = not context.site.plans.exists()
    # A site in use may have large tables, so its page opens first and asks for their faults afterwards.
    if is_unused and not faults:
        faults = _master_faults(context, with_settings=True)
    return context.render(
        "desk/site.html",
        inputs=inputs,
        files=files,
        drops=DroppedFiles.waiting(inputs),
        replaced=inputs.replaced(ZoneInfo(settings.dock.timezone)),
        faults=faults,
        needed=EVERY_SITE_FILLS,
        missing=[
            table
            for table in EVERY_SITE_FILLS
            if not any(file.table == table and file.rows for file in files)
        ],
        is_ready=is_unused and not faults,
        own_headers=[(table, *own) for table in settings.columns for own in settings.own_headers(table)],
        ignored=settings.reading.ignore_columns,
    )


@router.get("/site/faults")
def faults_in_rows(context: Context) -> Response:
    return context.render("desk/faults.html", faults=_master_faults(context, with_settings=False))


def _master_faults(context: PageContext, *, with_settings: bool) -> list[Phrase]:
    """List the master tables' faults, and why nothing could be delivered.

    `with_settings` adds the settings that are missing to reach some customer, who may never order.
    """
    found = check_master(context.site, context.settings)
    faults = [*found.faults, *(found.unset if with_settings or found.no_delivery else ())]
    if faults:
        return error_lines(refusal(faults))
    return [found.no_delivery] if found.no_delivery else []


@router.post("/site/headers")
def forget(context: Context, header: Annotated[str, Form()], table: Annotated[str, Form()] = "") -> Response:
    with editing_settings(context.site) as document:
        if table:
            forget_header(document, table, header)
        else:
            ignore_header(document, header, is_ignored=False)
    return context.redirect("/site", Phrase("Saved."))


@router.get("/site/settings")
def settings(context: Context, language: Language | None = None) -> Response:
    if context.site.settings_file.exists():
        return _settings_page(context, SettingsForm.of(context.settings).as_shown())
    context.language = language or context.language
    example = tomllib.loads(settings_template(context.language))
    del example["dock"]["evening_from"]  # The only one that is not written as it is stored.
    form = SettingsForm.of(Settings.model_validate(example))
    return _settings_page(
        context, form.model_copy(update={"name": "", "language": context.language}).as_shown()
    )


@router.post("/site/settings")
def save_settings(context: Context, form: Annotated[SettingsForm, Form()]) -> Response:
    try:
        with editing_settings(
            context.site, if_new=settings_template(form.language), check=refuse_blocking_settings
        ) as document:
            if is_new := not context.site.settings_file.exists():
                boxes = form.boxes()
            else:
                boxes, saved = form.changes(), SettingsForm.of(load_settings(context.site))
                clashes, form = form.clashes(saved), form.over(saved)
                if clashes:
                    raise InputRefused(Joined("\n", clashes))
            for section, key, value in form.values(boxes):
                put_setting(document, section, key, value)
    except InputRefused as refused:
        context.language = form.language
        return _settings_page(context, form, error_lines(refused))
    return context.redirect("/site" if is_new else "/site/settings", Phrase("Saved."))


def _settings_page(context: PageContext, form: SettingsForm, faults: Sequence[Phrase] = ()) -> Response:
    return context.render(
        "desk/settings.html",
        400 if faults else 200,
        form=form,
        faults=faults,
        prices={key: label for (_, key), label in PRICES.items()},
        timezones=_timezones(),
        needed=REQUIRED_TABLES,
        folder=context.site.root,
        is_new=not context.site.settings_file.exists(),
    )


@cache
def _timezones() -> list[str]:
    return sorted(available_timezones())
