"""Files that a browser sends: checking their names, kinds and sizes, and saving them."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from fastapi import UploadFile

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from tasks import limits
from tasks.ingest import SUFFIXES
from tasks.input_folder import InputFile, InputFolder
from tasks.names import tidy

_NOT_IN_NAMES = re.compile(r'[<>:"|?*\x00-\x1f\x7f]')
_LONG_MIDDLE = re.compile(r"^(.{40}).+(.{25})$")


def save_uploads(
    inputs: InputFolder, table: str, uploads: Sequence[UploadFile]
) -> tuple[list[str], list[Path]]:
    """Save all the uploads, or refuse them all. Return their new names, and where replaced files are kept."""
    files = [_named(inputs, table, upload) for upload in uploads if upload.filename]
    if not files:
        raise InputRefused(Phrase("No file came. Choose one, or drop it on the page."))
    return [file.name for file in files], inputs.save(files)


def _named(inputs: InputFolder, table: str, upload: UploadFile) -> InputFile:
    """Check an upload, and give it a name that the reader finds. Orders dropped on arrivals stay orders."""
    given = PurePosixPath(_NOT_IN_NAMES.sub("-", tidy(upload.filename or "")).replace("\\", "/"))
    stem, suffix = _LONG_MIDDLE.sub(r"\1\2", given.stem).strip(". "), given.suffix.lower()
    table = next((daily for daily in DAILY_TABLES if stem.lower().startswith(daily)), table)
    table = stem.lower() if stem.lower() in INPUT_TABLES else table
    if table not in inputs.tables:
        message = Phrase("{file} does not belong here. Choose its day in the calendar.", file=given.name)
        raise InputRefused(message)
    if suffix not in SUFFIXES:
        message = Phrase("{file} is not a table. Save it from Excel as .xlsx or .csv.", file=given.name)
        raise InputRefused(message)
    most = limits.TRAVEL_FILE_BYTES if table == "travel" else limits.FILE_BYTES
    if (upload.size or 0) > most:
        raise InputRefused(
            Phrase(
                "{file} is over the limit of {most} MB. Remove old rows, pictures and other sheets.",
                file=given.name,
                most=most / limits.MB,
            )
        )
    name = f"{stem}{suffix}" if stem.lower().startswith(table) else f"{table}-{stem}{suffix}"
    return InputFile(table, name, upload.file)
