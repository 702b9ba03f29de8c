"""Decode text files in the encodings that Excel and Notepad save."""

import codecs
import re
import unicodedata

from schemas.i18n import Joined, Phrase
from tasks.faults import Unreadable

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(27, 32)])
_END_OF_FILE = "\x1a"
_TONES = "\u0300\u0301\u0303\u0309\u0323"
# Windows-1258 has tones, ă and ơ where Windows-1252 has ì, ò, ã and õ. These are spellings that
# Vietnamese never has: a tone on no vowel, "São" read as "Săo", "Camões" read as "Camơes".
_NOT_VIETNAMESE = re.compile(rf"(?<![aăâeêioôơuưy])[{_TONES}]|ă[aeio]|ơe", re.IGNORECASE)
_OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{6}")
_SAVE_AGAIN = Phrase("Open it and save it again as UTF-8 (in Excel: CSV UTF-8), or ask for it again.")


def decode(data: bytes) -> str:
    """Detect the encoding, and return text with composed accents and \\n line ends."""
    text = _decode(data).rstrip(_END_OF_FILE)
    encoded = text.encode()
    if len(encoded.translate(None, _CONTROL_BYTES)) != len(encoded):
        raise _unreadable(Phrase("The file is damaged, or is not text: it holds control characters."))
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", ""))


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None) or _utf16(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data[: error.start].decode(error.encoding, "replace").count("\n") + 1
            raise _unreadable(
                Phrase("Line {line} is damaged, or in another encoding.", line=str(line))
            ) from error
    return _code_page(data)


def _utf16(data: bytes) -> str | None:
    """Detect UTF-16 that has no byte order mark, by the zero half of every ASCII letter."""
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 4 <= len(data[:400]):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * broken


def _code_page(data: bytes) -> str:
    """Decode as Windows-1258 (Vietnamese) or Windows-1252 (Western), whichever spells better."""
    vietnamese, western = data.decode("cp1258", "replace"), data.decode("cp1252", "replace")
    # A stray tone is a common slip in typing, so it takes more than one among many to rule Vietnamese out.
    misspelt = len(_NOT_VIETNAMESE.findall(vietnamese))
    accented = sum(map(vietnamese.lower().count, _TONES + "ăđơư"))
    text = western if "\ufffd" in vietnamese or misspelt * 4 > accented else vietnamese
    if "\ufffd" in text or _OTHER_SCRIPT.search(data):
        raise _unreadable(Phrase("The encoding is not UTF-8, UTF-16, Windows-1258 or Windows-1252."))
    return text


def _unreadable(problem: Phrase) -> Unreadable:
    return Unreadable(Joined(" ", [problem, _SAVE_AGAIN]))
