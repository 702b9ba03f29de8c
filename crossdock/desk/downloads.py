"""Handing out files, and only those of the folder that is meant."""

import mimetypes
from pathlib import Path
from urllib.parse import quote

from fastapi import HTTPException, Response

from schemas.settings import Settings

# A paper is one self-contained file. It may run its own script, but send nothing anywhere.
_PAPER_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; form-action 'none'; "
    "base-uri 'none'; frame-ancestors 'none'; img-src data:"
)


def file_in(folder: Path, name: str) -> Path:
    """Find a file in a folder, or answer 404. The name is never joined to a path, nor a link followed."""
    for path in folder.glob("*"):
        if path.name == name and path.is_file() and not path.is_symlink():
            return path
    raise HTTPException(404)


def paper(content: bytes, settings: Settings) -> Response:
    """Answer with a self-contained page to look at and print."""
    policy = _PAPER_POLICY + (" http: https:" if settings.report.tile_url else "")
    return Response(content, headers={"Content-Security-Policy": policy}, media_type="text/html")


def attachment(name: str, content: bytes) -> Response:
    """Answer with a file for the browser to save."""
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type=mimetypes.guess_type(name)[0] or "text/plain")
