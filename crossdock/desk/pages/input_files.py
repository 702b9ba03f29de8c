"""The forms of an inbox and of master/: add, replace, fetch, remove, put back, and name a column."""

import datetime as dt
from collections.abc import Sequence
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, HTTPException, Response, UploadFile

from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import attachment, file_in
from crossdock.desk.dropping import drop_files, save_drop
from crossdock.desk.error_lines import error_lines
from crossdock.desk.layout_form import name_in_layouts
from crossdock.desk.uploads import named_uploads
from crossdock.templates import template_workbook
from schemas.i18n import Joined, Phrase
from schemas.inputs import INPUT_TABLES
from schemas.settings import Language
from tasks.dropped_files import DroppedFiles
from tasks.holding import release_copies
from tasks.input_folder import InputFile, InputFolder, ReplacedFile, one_change
from tasks.settings.editing import editing_settings, ignore_header, name_header

router = APIRouter()

IGNORE = "-"


def _input_folder(context: Context, place: Literal["master"] | dt.date) -> InputFolder:
    return InputFolder(context.site, place if isinstance(place, dt.date) else None)


Inputs = Annotated[InputFolder, Depends(_input_folder)]
Field = Annotated[str, Form()]
Fields = Annotated[list[str], Form()]


@router.post("/files/{place}")
def add(
    context: Context,
    inputs: Inputs,
    table: Field,
    files: list[UploadFile],
    ask: Annotated[bool, Form()] = False,
) -> Response:
    return _dropped(context, inputs, named_uploads(inputs, table, files), can_ask=ask)


@router.post("/files/{place}/answer")
def answer(
    context: Context,
    inputs: Inputs,
    drop: Field,
    seen: Field,
    answer: Annotated[Literal["add", "replace", "discard"], Form()] = "replace",
    replace: Field = "",
) -> Response:
    """Say what a waiting file is. `replace` names the one file that it replaces, if it is not all."""
    with one_change:
        waiting = next((found for found in DroppedFiles.waiting(inputs) if found.folder.name == drop), None)
        if not waiting:
            return _back(context, inputs, None, [Phrase("That question has already been answered.")])
        if answer == "discard":
            notice = Phrase("{names} was not used, and nothing was changed.", names=waiting.names)
            waiting.discard()
            return _back(context, inputs, notice)
        if seen != waiting.fingerprint:
            changed = Phrase("Someone has changed these files meanwhile. Look at them, and answer again.")
            return _back(context, inputs, None, [changed])
        chosen = [overlap.path for overlap in waiting.overlaps if replace in ("", overlap.path.name)]
        notice = save_drop(waiting, chosen if answer == "replace" else [])
    return _back(context, inputs, notice)


@router.get("/files/{place}/replaced/{name}")
def fetch_replaced(inputs: Inputs, name: str) -> Response:
    file = _replaced(inputs, name)
    return attachment(file.name, file.path.read_bytes())


@router.post("/files/{place}/put-back")
def put_back(context: Context, inputs: Inputs, name: Field) -> Response:
    file = _replaced(inputs, name)
    if file.table not in inputs.tables:
        raise HTTPException(404)
    with file.path.open("rb") as content:
        return _dropped(context, inputs, [InputFile(file.table, file.name, content)], can_ask=True)


@router.get("/files/{place}/{name}")
def fetch(inputs: Inputs, name: str) -> Response:
    return attachment(name, file_in(inputs.folder, name).read_bytes())


@router.post("/files/{place}/remove")
def remove(context: Context, inputs: Inputs, name: Field) -> Response:
    inputs.remove(file_in(inputs.folder, name))
    release_copies(inputs, name)
    return _back(context, inputs, Phrase("{name} is no longer read, and is under Replaced files.", name=name))


@router.post("/files/{place}/columns")
def name_columns(
    context: Context,
    inputs: Inputs,
    table: Fields,
    header: Fields,
    column: Fields,
    file: Annotated[list[str] | None, Form()] = None,
) -> Response:
    """Name columns for the layout of each one's `file`, or without that field for the whole site."""
    if not len(table) == len(header) == len(column):
        raise HTTPException(400)
    if not any(column):
        return _back(context, inputs)
    if file and len(file) == len(header):
        name_in_layouts(inputs, context.settings, zip(file, header, column, strict=True))
        return _back(context, inputs, Phrase("Saved. Files with these headers are read so from now on."))
    with editing_settings(context.site) as document:
        for its_table, its_header, its_column in zip(table, header, column, strict=True):
            if its_column == IGNORE:
                ignore_header(document, its_header)
            elif its_column:
                name_header(document, its_table, its_header, its_column)
    return _back(context, inputs, Phrase("Saved. Files with these headers are read so from now on."))


@router.get("/templates/{table}.xlsx")
def template(context: Context, table: str, language: Language | None = None) -> Response:
    if table not in INPUT_TABLES:
        raise HTTPException(404)
    return attachment(f"{table}.xlsx", template_workbook(table, language or context.language))


def _replaced(inputs: InputFolder, name: str) -> ReplacedFile:
    path = file_in(inputs.replaced_folder, name)
    for file in inputs.replaced(dt.UTC):
        if file.path == path:
            return file
    raise HTTPException(404)


def _dropped(context: PageContext, inputs: InputFolder, files: list[InputFile], *, can_ask: bool) -> Response:
    result = drop_files(inputs, files, can_ask=can_ask)
    refused = [line for refusal in result.refusals for line in error_lines(refusal)]
    if refused:
        lines = [
            *result.notices,
            Phrase("A file was not saved. What was here before is still used."),
            *refused,
        ]
        return context.render("desk/error.html", 400, lines=lines, back=page_of(inputs))
    if result.waiting and not can_ask:
        question = Phrase("Does {name} replace a file, or is it added?", name=", ".join(result.waiting))
        return context.render("desk/error.html", 409, lines=[*result.notices, question], back=page_of(inputs))
    return _back(context, inputs, Joined(" ", result.notices) if result.notices else None)


def page_of(inputs: InputFolder) -> str:
    return f"/days/{inputs.date}/files" if inputs.date else "/site"


def _back(
    context: PageContext, inputs: InputFolder, notice: Phrase | None = None, warnings: Sequence[Phrase] = ()
) -> Response:
    return context.redirect(page_of(inputs), notice, warnings)
