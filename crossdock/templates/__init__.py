"""The files of an empty site.

Tables are workbooks, because Excel opens a CSV file by the computer's region and turns the id 007 into 7.
"""

import io
from importlib.resources import files
from pathlib import Path

import xlsxwriter

from schemas.columns import hint_of, kind_of, needed_columns
from schemas.i18n import Joined, Phrase
from schemas.inputs import INPUT_TABLES
from schemas.site import Site
from tasks.ingest import table_files
from tasks.vocabulary.standard_headers import standard_headers

EVERY_SITE_FILLS = ("products", "customers", "trucks")
_FORMATS = {"id": "@", "text": "@", "clock": "[h]:mm", "date": "yyyy-mm-dd"}
_CHOICES = {
    "en": {"choice": ["kg", "pack"], "yes_no": ["yes", "no"]},
    "vi": {"choice": ["kg", "kiện"], "yes_no": ["có", "không"]},
}
_LAST_ROW = 1_048_575


def write_templates(site: Site, language: str) -> dict[Path, bool]:
    """Write whatever is missing. Returns each file, and whether it is new."""
    (site.root / "inbox").mkdir(parents=True, exist_ok=True)
    written = {site.settings_file: _create(site.settings_file, settings_template(language).encode())}
    present = table_files(site, None)
    for table in INPUT_TABLES:
        if table in EVERY_SITE_FILLS and present[table]:
            written |= dict.fromkeys(present[table], False)
        else:
            path = (site.master if table in EVERY_SITE_FILLS else site.root / "templates") / f"{table}.xlsx"
            written[path] = _create(path, template_workbook(table, language))
    return written


def settings_template(language: str) -> str:
    """Return a new site's crossdock.toml, with its comments in that language."""
    return (files(__name__) / f"crossdock.{language}.toml").read_text("utf-8")


def _create(path: Path, content: bytes) -> bool:
    path.parent.mkdir(exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return False
    return True


def template_workbook(table: str, language: str) -> bytes:
    """Make a table's empty workbook, with each column's hint as a comment on its header."""
    schema, content = INPUT_TABLES[table], io.BytesIO()
    headers = standard_headers(table, language)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet(table)
        sheet.freeze_panes(1, 0)
        needed = book.add_format({"bold": True, "bg_color": "#FFE699", "bottom": 1})
        optional = book.add_format({"bg_color": "#EDEDED", "bottom": 1})
        for place, (name, column) in enumerate(schema.columns.items()):
            kind, is_needed = kind_of(column), name in needed_columns(schema)
            cells = book.add_format({"num_format": _FORMATS.get(kind, "General")})
            sheet.set_column(place, place, max(30 if kind == "text" else 18, len(headers[name]) + 2), cells)
            sheet.write_string(0, place, headers[name], needed if is_needed else optional)
            hint = Joined(" ", [Phrase("Required.") if is_needed else "", hint_of(column) or ""])
            # Messages and settings name a column in English.
            own_name = "" if headers[name] == name else f"({name})"
            comment = Joined("\n", [hint, own_name]).render(language)
            sheet.write_comment(0, place, comment, {"width": 300, "height": 100})
            if kind in _CHOICES[language]:
                choices = {"validate": "list", "source": _CHOICES[language][kind], "show_error": False}
                sheet.data_validation(1, place, _LAST_ROW, place, choices)
    return content.getvalue()
