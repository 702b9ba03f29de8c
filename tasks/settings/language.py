"""Find the site's language, even in a crossdock.toml that is refused."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import get_args

from schemas.settings import Language
from schemas.site import Site
from tasks.encodings import decode
from tasks.faults import Unreadable
from tasks.limits import SETTINGS_BYTES

_LANGUAGE_LINE = re.compile(r"^[^\w#\n]*(?:dock\.)?language[^\w#\n]+(\w+)", re.MULTILINE)


def site_language(site: Site) -> Language:
    """Return the language in which to tell the site's faults, or English if it names none. Never raises."""
    for layer in [Site(site.overlay), site] if site.overlay else [site]:
        with suppress(OSError):
            written = _written_language(layer.settings_file).lower()
            for language in get_args(Language):
                if written == language:
                    found: Language = language
                    return found
    return "en"


def _written_language(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        data = file.read(SETTINGS_BYTES)
    try:
        text = decode(data)
    except Unreadable:
        # Dropping the zero bytes leaves the ASCII letters of UTF-16.
        text = data.replace(b"\0", b"").decode("ascii", "ignore")
    with suppress(ValueError, RecursionError, KeyError, TypeError):
        return str(tomllib.loads(text)["dock"]["language"])
    line = _LANGUAGE_LINE.search(text)
    return line[1] if line else ""
