"""Showing a stored version in the site's present language, without a new search."""

from dataclasses import replace

import pandas as pd

from schemas.i18n import decode_phrase, is_translatable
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
            if is_translatable(stored)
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
    return not all(map(is_translatable, set(version.plan.exceptions["message_phrase"])))
