"""A file's own page: how each cell was read and what results, to correct, confirm or forget."""

import hashlib
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import file_in
from crossdock.desk.layout_form import COUNTS, LEFT_OUT, as_choice, with_choices
from crossdock.desk.pages.input_files import Inputs, page_of
from crossdock.desk.sheet_view import SheetView
from schemas.i18n import Phrase
from tasks.faults import Fault
from tasks.ingest import NOT_READ, FileReader, KnownLayouts, column_letters, readable_columns
from tasks.input_folder import InputFolder
from tasks.validate import SheetPreview, preview_file, save_layout
from tasks.vocabulary.standard_headers import standard_headers

router = APIRouter()

_FAULTS_SHOWN = 20


async def _fields(request: Request) -> dict[str, str]:
    return {name: value for name, value in (await request.form()).items() if isinstance(value, str)}


@router.get("/files/{place}/{name}/layout")
def show(context: Context, inputs: Inputs, name: str, sheet: int | None = None) -> Response:
    path, reader = _opened(context, inputs, name)
    sheets, faults = preview_file(reader, path)
    unsettled = (at for at, found in enumerate(sheets) if found.faults or not found.is_settled)
    return _page(
        context, inputs, reader, path, sheets, faults, next(unsettled, 0) if sheet is None else sheet
    )


@router.post("/files/{place}/{name}/layout")
def choose(
    context: Context, inputs: Inputs, name: str, form: Annotated[dict[str, str], Depends(_fields)]
) -> Response:
    """Read the file again with the form's choices, confirm its layout with them, or forget the layout."""
    path, reader = _opened(context, inputs, name)
    sheets, _ = preview_file(reader, path)
    at = int(form["sheet"]) if form.get("sheet", "").isdecimal() else 0
    if at >= len(sheets) or form.get("seen") != _fingerprint(path, sheets[at]):
        changed = Phrase(
            "The file or its layout has changed meanwhile, so nothing was saved. Look at it again."
        )
        return context.redirect(_url(inputs, path), warnings=[changed])
    was = sheets[at].reading.layout
    if form.get("action") == "forget":
        KnownLayouts(context.site).forget(was)
        forgotten = Phrase(
            "The layout is forgotten. Such files are read by a guess until it is confirmed again."
        )
        return context.redirect(_url(inputs, path), forgotten)

    words = {row.number: row.words for row in SheetView(reader, sheets[at]).rows()}
    tried, faults = preview_file(reader, path, with_choices(sheets[at], form, words))
    # A choice can change which sheets are read.
    same = (index for index, found in enumerate(tried) if found.reading.sheet == sheets[at].reading.sheet)
    now = next(same, 0)
    is_readable = bool(tried) and tried[now].reading.layout.name == was.name and not tried[now].is_refused
    if form.get("action") != "confirm" or not is_readable:
        return _page(context, inputs, reader, path, tried, faults, now, (at, _fingerprint(path, sheets[at])))
    # The form has said what a blank quantity is, so that is not guessed from this file.
    as_chosen = tried[now].reading.layout.has_unused_lines
    save_layout(context.site, tried[now].confirmed_layout().changed(has_unused_lines=as_chosen), was)
    is_done = all(found.is_settled for found in preview_file(reader, path)[0])
    confirmed = Phrase("The layout is confirmed. Files like this one are read so from now on.")
    return context.redirect(page_of(inputs) if is_done else _url(inputs, path), confirmed)


def _opened(context: PageContext, inputs: InputFolder, name: str) -> tuple[Path, FileReader]:
    path, reader = file_in(inputs.folder, name), FileReader(context.site, inputs.date, context.settings)
    if not reader.table_of(path):
        raise HTTPException(404)
    return path, reader


def _url(inputs: InputFolder, path: Path) -> str:
    return f"/files/{inputs.date or 'master'}/{quote(path.name, safe='')}/layout"


def _fingerprint(path: Path, sheet: SheetPreview) -> str:
    """Change whenever the file or its kept layout does, so that nobody confirms what they have not seen."""
    return hashlib.sha256(path.read_bytes() + repr(sheet.reading.layout).encode()).hexdigest()[:16]


def _page(
    context: PageContext,
    inputs: InputFolder,
    reader: FileReader,
    path: Path,
    sheets: list[SheetPreview],
    faults: list[Fault],
    at: int,
    trial_of: tuple[int, str] | None = None,
) -> Response:
    """Draw one of the sheets. `trial_of` is the sheet and fingerprint from which unsaved choices started."""
    values: dict[str, object] = {"sheet": None}
    if sheets:
        if not 0 <= at < len(sheets):
            raise HTTPException(404)
        sheet, layouts = sheets[at], KnownLayouts(context.site)
        view, layout, faults = SheetView(reader, sheet), sheet.reading.layout, sheet.faults
        values = {
            "sheet": sheet,
            "sheets": sheets,
            "posted": trial_of or (at, _fingerprint(path, sheet)),
            "is_trial": trial_of is not None,
            "letters": [column_letters(place) for place in range(view.width)],
            "rows": view.rows(),
            "lines": view.lines(),
            "readable": readable_columns(layout.table),
            "standard": standard_headers(layout.table, context.language),
            "statuses": {word: as_choice(counts) for word, counts in sheet.reading.statuses.items()},
            "kept_in": context.site.label(layouts.path(layout.name)) if layouts.keeps(layout) else "",
        }
    return context.render(
        "desk/file_layout.html",
        200,
        date=inputs.date,
        name=path.name,
        url=_url(inputs, path),
        back=page_of(inputs),
        faults=[fault.line() for fault in faults[:_FAULTS_SHOWN]],
        NOT_READ=NOT_READ,
        COUNTS=COUNTS,
        LEFT_OUT=LEFT_OUT,
        **values,
    )
