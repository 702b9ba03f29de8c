"""The one answer to "have the inputs changed?"."""

from collections.abc import Iterable
from typing import Any

import pandera.pandas as pa

from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Joined, Phrase
from schemas.inputs import INPUT_TABLES
from schemas.other_days import TAKEN_TABLES

_NAMES = {
    "settings": Phrase("settings"),
    "bad rows": Phrase("bad rows"),
    "other days": Phrase("other days"),
    "amendments": Phrase("changes made at the desk"),
}


def changed_inputs(old: Day, new: Day) -> list[str]:
    """Name the inputs that differ: tables by name, `settings`, `bad rows`, `other days`, `amendments`.

    Only what can change a plan counts. Notes, the language and the settings of the night do not.
    """
    same = {name: _same_table(name, schema, old, new) for name, schema in INPUT_TABLES.items()}
    same["settings"] = _planning_settings(old) == _planning_settings(new)
    same["bad rows"] = _count_bad_rows(old) == _count_bad_rows(new)
    same["other days"] = (old.carried_from, old.carried_changes) == (
        new.carried_from,
        new.carried_changes,
    ) and all(_same_table(name, schema, old, new) for name, schema in TAKEN_TABLES.items())
    same["amendments"] = old.amendments == new.amendments
    return [name for name, is_same in same.items() if not is_same]


def name_inputs(changed: Iterable[str]) -> Phrase:
    """List the result of `changed_inputs` for a sentence. A table keeps the name that its files have."""
    return Joined(", ", (_NAMES.get(name, name) for name in changed))


def _same_table(name: str, schema: pa.DataFrameSchema, old: Day, new: Day) -> bool:
    # Values are compared, not a stored hash, so a release that adds a column leaves past days unchanged.
    return frame(schema, getattr(old, name)).equals(frame(schema, getattr(new, name)))


def _planning_settings(day: Day) -> dict[str, Any]:
    return day.settings.model_dump(
        exclude={"nightly": True, "notify": True, "report": True, "dock": {"language"}}
    )


def _count_bad_rows(day: Day) -> int:
    return int((day.remarks["kind"] == "bad_row").sum())
