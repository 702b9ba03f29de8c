"""The forms that a day's files and the master tables share: add, fetch, remove, and name a column."""

import datetime as dt
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, HTTPException, Response, UploadFile

from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import attachment, file_in
from crossdock.desk.uploads import save_uploads
from crossdock.templates import template_workbook
from schemas.i18n import Phrase
from schemas.inputs import INPUT_TABLES
from tasks.holding import release_copies
from tasks.input_folder import InputFolder
from tasks.settings.editing import editing_settings, ignore_header, name_header

router = APIRouter()

IGNORE = "-"


def _input_folder(context: Context, place: Literal["master"] | dt.date) -> InputFolder:
    return InputFolder(context.site, place if isinstance(place, dt.date) else None)


Inputs = Annotated[InputFolder, Depends(_input_folder)]
Field = Annotated[str, Form()]
Fields = Annotated[list[str], Form()]


@router.post("/files/{place}")
def add(context: Context, inputs: Inputs, table: Field, files: list[UploadFile]) -> Response:
    saved, kept = save_uploads(inputs, table, files)
    names, old = ", ".join(saved), ", ".join(map(context.site.label, kept))
    if kept:
        return _back(
            context,
            inputs,
            Phrase(
                "Saved as {names}. The file that it replaces is no longer read, and is now {old}.",
                names=names,
                old=old,
            ),
        )
    return _back(context, inputs, Phrase("Saved as {names}.", names=names))


@router.get("/files/{place}/{name}")
def fetch(inputs: Inputs, name: str) -> Response:
    return attachment(name, file_in(inputs.folder, name).read_bytes())


@router.post("/files/{place}/remove")
def remove(context: Context, inputs: Inputs, name: Field) -> Response:
    old = context.site.label(inputs.remove(file_in(inputs.folder, name)))
    release_copies(inputs, name)
    return _back(context, inputs, Phrase("{name} is no longer read, and is now {old}.", name=name, old=old))


@router.post("/files/{place}/columns")
def name_columns(context: Context, inputs: Inputs, table: Fields, header: Fields, column: Fields) -> Response:
    if not len(table) == len(header) == len(column):
        raise HTTPException(400)
    if not any(column):
        return _back(context, inputs)
    with editing_settings(context.site) as document:
        for its_table, its_header, its_column in zip(table, header, column, strict=True):
            if its_column == IGNORE:
                ignore_header(document, its_header)
            elif its_column:
                name_header(document, its_table, its_header, its_column)
    return _back(context, inputs, Phrase("Saved. Files with these headers are read so from now on."))


@router.get("/templates/{table}.xlsx")
def template(table: str) -> Response:
    if table not in INPUT_TABLES:
        raise HTTPException(404)
    return attachment(f"{table}.xlsx", template_workbook(table))


def _back(context: PageContext, inputs: InputFolder, notice: Phrase | None = None) -> Response:
    return context.redirect(f"/days/{inputs.date}/files" if inputs.date else "/site", notice)
