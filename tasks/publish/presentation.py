"""Showing a stored version in the site's present language, without a new search."""

import json
from dataclasses import replace
from typing import Any

import pandas as pd

from schemas.i18n import decode_phrase
from schemas.i18n.catalogue import translations
from schemas.plan import Version
from schemas.settings import Settings


def with_presentation(version: Version, settings: Settings) -> Version:
    """Give a stored version the site's present language, and its `[report]`, which is never stored."""
    with_report = version.day.settings.model_copy(update={"report": settings.report})
    version = replace(version, day=replace(version.day, settings=with_report))
    return in_language(version, settings.dock.language)


def in_language(version: Version, language: str, *, at_desk: bool = False) -> Version:
    """Say a version's exceptions, remarks and reasons again in a language, which its settings then name.

    `at_desk` gives the advice for the desk and the papers. A sentence keeps its stored text if it has no
    stored phrase, or one that this release no longer has.
    """

    def said_again(table: pd.DataFrame, column: str) -> pd.DataFrame:
        phrases = table[f"{column}_phrase"]
        texts = {
            stored: decode_phrase(stored).render(language, at_desk=at_desk)
            for stored in set(phrases)
            if _is_translatable(stored)
        }
        cells = [texts.get(stored, text) for stored, text in zip(phrases, table[column], strict=True)]
        return table.assign(**{column: pd.Series(cells, table.index, table[column].dtype)})

    day, plan = version.day, version.plan
    dock = day.settings.dock.model_copy(update={"language": language})
    settings = day.settings.model_copy(update={"dock": dock})
    return replace(
        version,
        day=replace(day, settings=settings, remarks=said_again(day.remarks, "message")),
        plan=replace(
            plan,
            exceptions=said_again(plan.exceptions, "message"),
            dispatch=said_again(plan.dispatch, "reason"),
        ),
    )


def has_untranslatable_sentences(version: Version) -> bool:
    """Would `in_language` leave any exception as it was stored?"""
    return not all(map(_is_translatable, set(version.plan.exceptions["message_phrase"])))


def _is_translatable(stored: object) -> bool:
    """Is this a stored phrase, all of whose keys this release has? Half a translation is worse than none."""
    if not (stored and isinstance(stored, str)):
        return False
    # English has no catalogue, so the Vietnamese one is the list of keys. gettext has no public test for one.
    catalogue, keys = vars(translations("vi"))["_catalog"], []

    def note_key(part: dict[str, Any]) -> dict[str, Any]:
        if "key" in part and "values" in part:
            keys.append((part["key"], 0) if "plural" in part else part["key"])
        return part

    json.loads(stored, object_hook=note_key)
    return all(key in catalogue for key in keys)
