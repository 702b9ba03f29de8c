"""A plan written by hand, and ways to change it or its day."""

from dataclasses import replace

import pytest

from tasks.audit import AuditFailed, audit

# T1 serves the east, reloads and serves the west. Each row is in its schema's column order.
TABLES = {
    "routes": [
        ("T1", 1, 350, 410, 2, 300, 350, 100_000, 40_000),
        ("T1", 2, 425, 465, 2, 180, 350, 0, 20_000),
    ],
    "stops": [
        ("T1", 1, 1, "C1", "", 360, 360, 0, 0, 150, 0),
        ("T1", 1, 2, "C2", "", 380, 380, 0, 0, 150, 0),
        ("T1", 2, 1, "C3", "", 435, 435, 0, 75, 100, 15_000),
        ("T1", 2, 2, "C4", "", 455, 455, 0, 75, 80, 15_000),
    ],
    "dispatch": [
        ("T1", 1, 1, 360, "C1", "SHRIMP", 100, 100, 10, 0),
        ("T1", 1, 1, 360, "C1", "FISH", 50, 50, None, 0),
        ("T1", 1, 2, 380, "C2", "SHRIMP", 150, 150, 15, 0),
        ("T1", 2, 1, 435, "C3", "FISH", 120, 100, None, 210_000),
        ("T1", 2, 2, 455, "C4", "SHRIMP", 50, 50, 5, 0),
        ("T1", 2, 2, 455, "C4", "FISH", 30, 30, None, 0),
    ],
    "loads": [
        ("T1", 1, "C2", "SHRIMP", "P1", "L1", 150, 15, "Tôm Cà Mau", "2027-03-01"),
        ("T1", 1, "C1", "SHRIMP", "P1", "L1", 50, 5, "Tôm Cà Mau", "2027-03-01"),
        ("T1", 1, "C1", "SHRIMP", "P2", "L2", 50, 5, "Tôm Cà Mau", "2027-06-01"),
        ("T1", 1, "C1", "FISH", "P3", "L3", 50, None, "Cá An Giang", "2027-05-01"),
        ("T1", 2, "C4", "SHRIMP", "P2", "L2", 50, 5, "Tôm Cà Mau", "2027-06-01"),
        ("T1", 2, "C4", "FISH", "P3", "L3", 30, None, "Cá An Giang", "2027-05-01"),
        ("T1", 2, "C3", "FISH", "P3", "L3", 100, None, "Cá An Giang", "2027-05-01"),
    ],
    "balance": [("FISH", 200, 0, 200, 0, 0, 180, 20), ("SHRIMP", 300, 0, 300, 0, 0, 300, 0)],
    "leftover": [("P3", "FISH", 20, "kg", "Cá An Giang", None, "L3", "2027-05-01")],
    "exceptions": [("leftover", "capacity", "", "FISH", "P3", 20, "20 kg of FISH stays on the dock.")],
}
COSTS = {"fixed": 100_000, "travel": 60_000, "early": 0, "late": 30_000, "under": 210_000, "over": 0}


def edit(record, table, where, **cells):
    """Set cells in a day's or a plan's table: in row number `where`, or the rows that hold that id."""
    frame = getattr(record, table).copy()
    chosen = frame.index == where if isinstance(where, int) else frame.isin([where]).any(axis=1)
    assert chosen.any()
    for column, value in cells.items():
        frame.loc[chosen, column] = value
    return replace(record, **{table: frame})


def with_setting(day, section, **values):
    changed = getattr(day.settings, section).model_copy(update=values)
    return replace(day, settings=day.settings.model_copy(update={section: changed}))


def faults(*arguments):
    with pytest.raises(AuditFailed) as failure:
        audit(*arguments)
    return "\n".join(map(str, failure.value.faults))
