"""Which pallets may not leave, and why."""

import numpy as np
import pandas as pd

from schemas.day import Day
from tasks.names import id_key, unaccented

MATCHED = ["lot", "pallet_id", "product_id", "supplier"]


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


def _hold_reasons(arrivals: pd.DataFrame, holds: pd.DataFrame) -> list[str | None]:
    """Return the reason of the hold on each arrival, or None. Case and accents do not count."""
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
    return tuple(unaccented(id_key(cell)) for cell, counts in zip(cells, filled, strict=True) if counts)
