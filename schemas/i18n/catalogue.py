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

    sources = [path.read_bytes() for path in sorted((Path(__file__).parent / language).glob("*.po"))]
    # Named after its source, so that it can never fall behind it.
    cached = (
        user_cache_path("crossdock") / f"{language}-{hashlib.sha256(b''.join(sources)).hexdigest()[:16]}.mo"
    )
    with suppress(OSError, ValueError, struct.error), cached.open("rb") as file:
        return gettext.GNUTranslations(file)
    compiled = _compile(sources, language)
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


def _compile(sources: list[bytes], language: str) -> bytes:
    from babel.messages import Catalog, mofile, pofile

    catalogue = Catalog(locale=language, fuzzy=False)
    for source in sources:
        for message in pofile.read_po(io.BytesIO(source), language):
            if message.id:
                catalogue[message.id] = message
    compiled = io.BytesIO()
    mofile.write_mo(compiled, catalogue)
    return compiled.getvalue()
