"""The gettext translations of each language."""

import gettext
import hashlib
import io
import os
import struct
from contextlib import suppress
from functools import cache
from pathlib import Path

SOURCE_LANGUAGE = "en"


@cache
def translations(language: str) -> gettext.NullTranslations:
    """Load a language's catalogue, compiling its .po file the first time that this machine meets it."""
    if language == SOURCE_LANGUAGE:
        return gettext.NullTranslations()
    from platformdirs import user_cache_path

    source = Path(__file__).with_name(f"{language}.po").read_bytes()
    # Named after its source, so that it can never fall behind it.
    cached = user_cache_path("crossdock") / f"{language}-{hashlib.sha256(source).hexdigest()[:16]}.mo"
    with suppress(OSError, ValueError, struct.error), cached.open("rb") as file:
        return gettext.GNUTranslations(file)
    compiled = _compile(source, language)
    with suppress(OSError):
        cached.parent.mkdir(parents=True, exist_ok=True)
        partial = cached.with_suffix(f".{os.urandom(4).hex()}")
        partial.write_bytes(compiled)
        partial.replace(cached)
    return gettext.GNUTranslations(io.BytesIO(compiled))


def has_key(key: str | tuple[str, int]) -> bool:
    """Is this the English of a phrase of this release? A plural's key is its first form, and 0."""
    # English has no catalogue, so the Vietnamese one is the list of keys. gettext has no public test for one.
    return key in vars(translations("vi"))["_catalog"]


def _compile(source: bytes, language: str) -> bytes:
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    mofile.write_mo(compiled, pofile.read_po(io.BytesIO(source), language))
    return compiled.getvalue()
