"""The choices that the page of a file's layout sends, and what they make of the layout."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from fastapi import HTTPException

from crossdock.desk.downloads import file_in
from schemas.settings import Settings
from tasks.ingest import NOT_READ, FileReader, Layout, readable_columns
from tasks.input_folder import InputFolder
from tasks.validate import SheetPreview, preview_file, save_layout
from tasks.vocabulary.standard_headers import standard_column

COUNTS, LEFT_OUT = "counts", "left out"
_UNITS = ("", "kg", "pack", "tonnes")


def with_choices(sheet: SheetPreview, form: Mapping[str, str], row_words: Mapping[int, str]) -> Layout:
    """Apply a form's fields to the layout of a sheet. `row_words` has the words of the rows that it shows."""
    layout = sheet.layout_as_read()
    if layout.shape not in ("standard", "matrix"):
        places = enumerate(sheet.reading.places)
        chosen = {at: form[f"column-{place}"] for at, place in places if form.get(f"column-{place}")}
        if form.get("unit", "") not in _UNITS:
            raise HTTPException(400)
        layout = with_columns(layout, chosen).changed(unit=form.get("unit", layout.unit))
    statuses = {
        name.removeprefix("status-"): value for name, value in form.items() if name.startswith("status-")
    }
    rows = dict(layout.rows)
    for number, words in row_words.items():
        choice, kept = form.get(f"row-{number}"), layout.rows.get(words)
        # Several rows may have the same words, and the one that was changed speaks for them.
        if words and choice is not None and choice != as_choice(kept):
            rows.pop(words, None)
            rows |= {words: choice == COUNTS} if choice else {}
    return layout.changed(
        statuses=layout.statuses | {word: value == COUNTS for word, value in statuses.items() if value},
        rows=rows,
        has_unused_lines=form.get("unused_lines", str(layout.has_unused_lines)) == "True",
    )


def with_columns(layout: Layout, chosen: Mapping[int, str]) -> Layout:
    """Set some of a layout's columns. One that is newly chosen is no longer read from where it was."""
    if not set(chosen.values()) <= {NOT_READ, *readable_columns(layout.table)}:
        raise HTTPException(400)
    columns = list(layout.columns) + [("", "")] * (max(chosen, default=0) + 1 - len(layout.columns))
    changed = {at: column for at, column in chosen.items() if column != columns[at][1]}
    moved = set(changed.values()) - {"status"}
    return layout.changed(
        columns=[
            (header, changed.get(at, NOT_READ if column in moved else column))
            for at, (header, column) in enumerate(columns)
        ]
    )


def name_in_layouts(inputs: InputFolder, settings: Settings, named: Iterable[tuple[str, str, str]]) -> None:
    """Save what some headers are, given with their files, in those files' layouts.

    A layout of which nothing is then left to guess is confirmed.
    """
    reader, by_file = FileReader(inputs.site, inputs.date, settings), defaultdict[str, dict[str, str]](dict)
    for name, header, column in named:
        if column:
            by_file[name][header] = column
    for name, columns in by_file.items():
        path = file_in(inputs.folder, name)
        for sheet in preview_file(reader, path)[0] if reader.table_of(path) else ():
            layout = sheet.reading.layout
            chosen = {
                at: columns[header] for at, (header, _) in enumerate(layout.columns) if header in columns
            }
            if chosen:
                save_layout(inputs.site, with_columns(layout, chosen), layout)
        for sheet in preview_file(reader, path)[0] if reader.table_of(path) else ():
            if sheet.reading.needs_confirming and _leaves_no_guess(sheet):
                save_layout(inputs.site, sheet.confirmed_layout(), sheet.reading.layout)


def _leaves_no_guess(sheet: SheetPreview) -> bool:
    """Whether a sheet is a bare list, in which each filled column has a standard header or was chosen."""
    reading, layout = sheet.reading, sheet.reading.layout
    settled = {
        place: column or standard_column(layout.table, header)
        for place, (header, column) in enumerate(layout.columns)
    }
    is_bare = (
        layout.shape == "list" and len(reading.header_rows) == 1 and not (reading.rows or sheet.questions)
    )
    return bool(sheet.table) and is_bare and reading.columns.items() <= settled.items()


def as_choice(counts: bool | None) -> str:
    return "" if counts is None else COUNTS if counts else LEFT_OUT
