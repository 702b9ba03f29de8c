"""The forms that a day's files and the master tables share: add, fetch, remove, and name a column."""

import datetime as dt
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, HTTPException, Response, UploadFile

from crossdock.desk.downloads import attachment, file_in
from crossdock.desk.visit import PageVisit, Visiting
from crossdock.templates import template_workbook
from schemas.i18n import Phrase
from schemas.inputs import INPUT_TABLES
from tasks.holding import keep_in_force
from tasks.input_folder import InputFolder
from tasks.settings.editing import editing_settings, ignore_header, name_header

router = APIRouter()

IGNORE = "-"


def _shelf(visit: Visiting, place: Literal["master"] | dt.date) -> InputFolder:
    return InputFolder(visit.site, place if isinstance(place, dt.date) else None)


OnShelf = Annotated[InputFolder, Depends(_shelf)]
Field = Annotated[str, Form()]
Fields = Annotated[list[str], Form()]


@router.post("/files/{place}")
def add(visit: Visiting, shelf: OnShelf, table: Field, files: list[UploadFile]) -> Response:
    saved, kept = shelf.receive(table, files)
    keep_in_force(shelf)
    names, old = ", ".join(saved), ", ".join(map(visit.site.label, kept))
    if kept:
        return _back(
            visit,
            shelf,
            Phrase(
                "Saved as {names}. The file that it replaces is no longer read, and is now {old}.",
                names=names,
                old=old,
            ),
        )
    return _back(visit, shelf, Phrase("Saved as {names}.", names=names))


@router.get("/files/{place}/{name}")
def fetch(shelf: OnShelf, name: str) -> Response:
    return attachment(name, file_in(shelf.folder, name).read_bytes())


@router.post("/files/{place}/remove")
def remove(visit: Visiting, shelf: OnShelf, name: Field) -> Response:
    old = visit.site.label(shelf.remove(file_in(shelf.folder, name)))
    keep_in_force(shelf)
    return _back(visit, shelf, Phrase("{name} is no longer read, and is now {old}.", name=name, old=old))


@router.post("/files/{place}/columns")
def name_columns(visit: Visiting, shelf: OnShelf, table: Fields, header: Fields, column: Fields) -> Response:
    if not len(table) == len(header) == len(column):
        raise HTTPException(400)
    if not any(column):
        return _back(visit, shelf)
    with editing_settings(visit.site) as document:
        for its_table, its_header, its_column in zip(table, header, column, strict=True):
            if its_column == IGNORE:
                ignore_header(document, its_header)
            elif its_column:
                name_header(document, its_table, its_header, its_column)
    return _back(visit, shelf, Phrase("Saved. Files with these headers are read so from now on."))


@router.get("/templates/{table}.xlsx")
def template(table: str) -> Response:
    if table not in INPUT_TABLES:
        raise HTTPException(404)
    return attachment(f"{table}.xlsx", template_workbook(table))


def _back(visit: PageVisit, shelf: InputFolder, notice: Phrase | str = "") -> Response:
    return visit.go(f"/days/{shelf.date}/files" if shelf.date else "/site", notice)
