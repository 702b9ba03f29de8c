"""Files that a browser sends: checking their names, kinds and sizes."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from fastapi import UploadFile

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from tasks import limits
from tasks.ingest import SUFFIXES
from tasks.input_folder import InputFile, InputFolder
from tasks.names import tidy

_NOT_IN_NAMES = re.compile(r'[<>:"|?*\x00-\x1f\x7f]')
_LONGEST_STEM = 72


def named_uploads(inputs: InputFolder, table: str, uploads: Sequence[UploadFile]) -> list[InputFile]:
    """Give each upload the name under which it would be saved, or refuse them all."""
    files = [_named(inputs, table, upload) for upload in uploads if upload.filename]
    if not files:
        raise InputRefused(Phrase("No file came. Choose one, or drop it on the page."))
    return files


def _shortened(stem: str) -> str:
    """Shorten a name that Windows could not hold. Names that differed still do."""
    if len(stem) <= _LONGEST_STEM:
        return stem
    return f"{stem[:40]}~{hashlib.sha256(stem.encode()).hexdigest()[:6]}~{stem[-24:]}"


def _named(inputs: InputFolder, table: str, upload: UploadFile) -> InputFile:
    """Check an upload, and give it a name that the reader finds. Orders dropped on arrivals stay orders."""
    given = PurePosixPath(_NOT_IN_NAMES.sub("-", tidy(upload.filename or "")).replace("\\", "/"))
    stem, suffix = _shortened(given.stem).strip(". "), given.suffix.lower()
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
