"""A phrase as JSON, which is stored beside a plan's text so that it can be shown in another language."""

import datetime as dt
import json
from numbers import Real
from typing import Any

from schemas.i18n.catalogue import has_key
from schemas.i18n.dates import LocalDate
from schemas.i18n.money import Money
from schemas.i18n.phrase import Advice, Joined, Phrase, Plural, Verbatim


def encode_phrase(phrase: Phrase) -> str:
    """Write a phrase's key and values as JSON."""
    return json.dumps(_encode(phrase), ensure_ascii=False, separators=(",", ":"))


def decode_phrase(text: str) -> Phrase:
    """Read what `encode_phrase` wrote."""
    phrase: Phrase = _decode(json.loads(text))
    return phrase


def is_translatable(text: str) -> bool:
    """Is this a stored phrase, all of whose keys this release has? Half a translation is worse than none."""
    keys = []

    def note_key(part: dict[str, Any]) -> dict[str, Any]:
        if "key" in part and "values" in part:
            keys.append((part["key"], 0) if "plural" in part else part["key"])
        return part

    return bool(text and json.loads(text, object_hook=note_key)) and all(map(has_key, keys))


def _encode(value: object) -> object:
    match value:
        case Verbatim():
            return {"text": value.template}
        case Advice():
            return {"terminal": _encode(value.terminal), "desk": _encode(value.desk)}
        case Joined():
            return {"separator": value.separator, "parts": list(map(_encode, value.parts))}
        case Phrase():
            values = {name: _encode(part) for name, part in value.values.items()}
            plural = {"plural": value.several} if isinstance(value, Plural) else {}
            return {"key": value.template, **plural, "values": values}
        case Money():
            return {"amount": float(value.amount), "currency": value.currency}
        case LocalDate():
            return {"date": value.date.isoformat(), "style": value.style}
        case Real():
            return float(value)
    return str(value)


def _decode(stored: Any) -> Any:
    match stored:
        case {"text": text}:
            return Verbatim(text)
        case {"terminal": terminal, "desk": desk}:
            return Advice(terminal=_decode(terminal), desk=_decode(desk))
        case {"separator": separator, "parts": parts}:
            return Joined(separator, map(_decode, parts))
        case {"key": key, "values": encoded}:
            values = {name: _decode(part) for name, part in encoded.items()}
            if "plural" in stored:
                return Plural(key, stored["plural"], values.pop("count"), **values)
            return Phrase(key, **values)
        case {"amount": amount, "currency": currency}:
            return Money(amount, currency)
        case {"date": date, "style": style}:
            return LocalDate(dt.date.fromisoformat(date), style)
    return stored
