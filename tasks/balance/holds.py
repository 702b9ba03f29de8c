"""Which pallets may not leave, and why."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.outputs import EXCEPTIONS
from tasks.faults import some_of
from tasks.names import lot_key
from tasks.wording import exception

MATCHED = ["lot", "pallet_id", "product_id", "supplier"]
DO_NOT_DELIVER = "do_not_deliver"
"""The cause of the exception on a pick that was put on hold after its truck had left."""
MARKED_PICK = ["customer_id", "product_id", "pallet_id", "kg"]
"""The columns that such an exception shares with its pick."""


def held_pallets(day: Day) -> pd.DataFrame:
    """Return for each arrival `held` (its cause, or blank), `warmest_c` and any hold's `hold_reason`."""
    arrivals, limits = day.arrivals, day.products.set_index("product_id")["max_temperature_c"]
    warmest = arrivals["product_id"].map(limits).astype(float).fillna(day.settings.dock.max_temperature_c)
    expired = (arrivals["best_before"] != "") & (arrivals["best_before"] < day.date.isoformat())
    reasons = _hold_reasons(arrivals, day.holds)
    blocked = np.array([reason is not None for reason in reasons], np.bool_)
    causes = np.array([arrivals["temperature_c"] > warmest, expired, blocked], np.bool_)
    held = np.select(list(causes), ["temperature", "expired", "blocked"], "")
    texts = {"held": held, "hold_reason": [reason or "" for reason in reasons]}
    return pd.DataFrame(texts, arrivals.index, dtype="str").assign(warmest_c=warmest)


def is_on_hold(goods: pd.DataFrame, holds: pd.DataFrame) -> NDArray[np.bool_]:
    """Tell for each arrival, or each pick, whether a hold catches it."""
    return np.array([reason is not None for reason in _hold_reasons(goods, holds)], np.bool_)


def with_idle_holds_noted(day: Day) -> Day:
    """Note the holds that catch nothing, since they may be misspelt.

    Those of the day's inbox get a note of their own. The site's share one, as old recalls gather there.
    """
    if day.holds.empty:
        return day
    arrivals = day.arrivals[MATCHED].drop_duplicates().to_numpy().tolist()
    keys_of = cache(lambda filled: {_key(cells, filled) for cells in arrivals})
    own, of_the_site = set[str](), set[str]()
    for cells, file in zip(day.holds[MATCHED].to_numpy().tolist(), day.origins["holds"]["file"], strict=True):
        if _key(cells, cells) not in keys_of(tuple(map(bool, cells))):
            (own if f"{day.date}/" in file else of_the_site).add(" / ".join(filter(None, cells)))
    notes = []
    if own := own - of_the_site:
        notes.append(
            Phrase(
                "These holds in the day's inbox match no goods, so they hold nothing: {holds}. Check them "
                "against the pallets' labels.",
                holds=some_of(own),
            )
        )
    if of_the_site:
        notes.append(
            Phrase(
                "Holds in master that match none of this day's goods ({count}): {holds}. If such goods are "
                "here, check the spelling. Release a hold once its recall is over.",
                count=len(of_the_site),
                holds=some_of(of_the_site),
            )
        )
    rows = [exception("note", "idle_hold", note, day.settings.dock.language) for note in notes]
    return replace(day, remarks=frame(EXCEPTIONS, [*day.remarks.to_dict("records"), *rows])) if rows else day


def _hold_reasons(arrivals: pd.DataFrame, holds: pd.DataFrame) -> list[str | None]:
    """Return the reason of the hold on each arrival, or None."""
    by_columns: dict[tuple[bool, ...], dict[tuple[str, ...], str]] = {}
    for *cells, reason in holds[[*MATCHED, "reason"]].to_numpy().tolist():
        by_columns.setdefault(tuple(map(bool, cells)), {}).setdefault(_key(cells, cells), reason)
    if not by_columns:
        return [None] * len(arrivals)
    return [
        next((own[key] for filled, own in by_columns.items() if (key := _key(cells, filled)) in own), None)
        for cells in arrivals[MATCHED].to_numpy().tolist()
    ]


def _key(cells: list[str], filled: list[str] | tuple[bool, ...]) -> tuple[str, ...]:
    return tuple(lot_key(cell) for cell, counts in zip(cells, filled, strict=True) if counts)
