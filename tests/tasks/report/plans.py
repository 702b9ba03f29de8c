"""Plans written out by hand on the tiny site, so that tests know what each page must show."""

from dataclasses import replace

from schemas.columns import frame
from schemas.options import PlanOptions
from schemas.outputs import CHANGES, PLAN_TABLES
from schemas.plan import Commitments, Plan, SolverRun, Version
from tests import sites

MARKUP, FORMULA = "<b>Bold</b>", "=1+1"
NO_COSTS = dict.fromkeys(("fixed", "travel", "early", "late", "under", "over", "total"), 0.0)

# T1 makes two trips and waits at C2 until after midnight. T2 breaks down after C3.
ROWS = {
    "routes": [
        ("T1", 1, 350, 380, 1, 150, 350, 100_000, 20_000),
        ("T1", 2, 1480, 1540, 1, 130, 350, 0, 20_000),
        ("T2", 1, 350, 395, 2, 200.25, 250, 80_000, 20_000.5),
    ],
    "stops": [
        ("T1", 1, 1, "C1", MARKUP, 360, 360, 0, 0, 150, 0),
        ("T1", 2, 1, "C2", FORMULA, 1500, 1530, 0, 0, 130, 0),
        ("T2", 1, 1, "C3", "Quán Ốc Đêm", 360, 360, 0, 0, 120.25, 0),
        ("T2", 1, 2, "C4", "Bếp ăn Tân Túc", 380, 385, 0, 5, 80, 1000),
    ],
    "dispatch": [
        ("T1", 1, 1, 360, "C1", "FISH", 50, 50, None, 0, ""),
        ("T1", 1, 1, 360, "C1", "SHRIMP", 100, 100, 10, 0, ""),
        ("T1", 2, 1, 1530, "C2", "SHRIMP", 150, 130, 13, 187_500, "lowest shortage penalty"),
        ("T2", 1, 1, 360, "C3", "FISH", 120, 120.25, None, 0, "shared surplus"),
        ("T2", 1, 2, 385, "C4", "FISH", 30, 30, None, 0, ""),
        ("T2", 1, 2, 385, "C4", "SHRIMP", 50, 50, 5, 0, ""),
    ],
    "loads": [
        ("T1", 1, "C1", "FISH", "P3", "007", 50, None),
        ("T1", 1, "C1", "SHRIMP", "P1", "L1", 100, 10),
        ("T1", 2, "C2", "SHRIMP", "P1", "L1", 130, 13),
        ("T2", 1, "C4", "FISH", "P3", "007", 30, None),
        ("T2", 1, "C4", "SHRIMP", "P1", "L1", 50, 5),
        ("T2", 1, "C3", "FISH", "P3", "007", 120.25, None),
    ],
    "balance": [
        ("FISH", 1250.5, 0, 200, 1050.5, 0, 200.25, 1050.25),
        ("SHRIMP", 300, 20, 300, 0, 20, 280, 0),
    ],
    "leftover": [("P3", "FISH", 1050.25, "kg", "<r>Cá & Co</r>", None, "007", "2027-05-01", -21, None)],
    "exceptions": [
        ("note", "estimated_travel", "", "", "", None, "One leg was estimated."),
        ("leftover", "no_demand", "", "FISH", "P3", 1050.25, "Nobody can take more fish."),
        ("held", "temperature", "", "SHRIMP", "P2", 20, "P2 is too warm."),
        ("stranded", "breakdown", "C4", "", "", 80, "T2 cannot reach C4."),
    ],
}
COSTS = {"fixed": 180_000, "travel": 60_000.5, "late": 1000, "under": 187_500, "total": 428_500.5}
MOVED = frame(CHANGES, [{"change": "moved", "truck_id": "T1", "message": f"{MARKUP} moves to T1."}])

# T1 has its break at the dock, while it is loaded again. T2 has its break before it drives on to C1.
RULED_ROWS = {
    "routes": [
        ("T1", 1, 350, 382, 1, 110, 350, 0, 0, 2.5, 2.5, 3000, 1, 330, 385),
        ("T1", 2, 410, 440, 1, 150, 350, 0, 0, 0.5, 2.5, 2000, 1, 395, None),
        ("T2", 1, 350, 427, 2, 160, 250, 0, 0, 1.25, None, 4000, 2, 335, 370),
    ],
    "stops": [
        ("T1", 1, 1, "C1", "Biển Đông", 360, 360, 0, 0, 110, 0, 12),
        ("T1", 2, 1, "C2", "Phú Mỹ", 430, 430, 0, 0, 150, 0, 10),
        ("T2", 1, 1, "C3", "Ốc Đêm", 360, 360, 0, 0, 120, 0, 10),
        ("T2", 1, 2, "C1", "Biển Đông", 410, 415, 0, 0, 40, 0, 12),
    ],
    "dispatch": [
        ("T1", 1, 1, 360, "C1", "FISH", 50, 50, None, 0, ""),
        ("T1", 1, 1, 360, "C1", "SHRIMP", 110, 100, 10, 0, "whole packs"),
        ("T1", 2, 1, 430, "C2", "SHRIMP", 150, 150, 15, 0, ""),
        ("T2", 1, 1, 360, "C3", "FISH", 120, 120, None, 0, ""),
    ],
    "loads": [
        ("T1", 1, "C1", "FISH", "P3", "L3", 50, None, "", ""),
        ("T1", 1, "C1", "SHRIMP", "P1", "L1", 60, 6, "", "2027-03-01"),
        ("T1", 2, "C2", "SHRIMP", "P1", "L1", 150, 15, "", "2027-03-01"),
        ("T2", 1, "C1", "SHRIMP", "P2", "L2", 40, 4, "", "2027-06-01"),
        ("T2", 1, "C3", "FISH", "P3", "L3", 120, None, "", ""),
    ],
    "balance": [("FISH", 170, 0, 170, 0, 0, 170, 0), ("SHRIMP", 250, 0, 260, 0, 10, 250, 0)],
}


def troubled_version(root, *, settings=None, **customers):
    """`customers` changes cells of the customers table, as in `sites.rows`."""
    night = {"earliest": "25:30", "preferred": "25:30", "latest": "26:00"}
    cells = {"C1": {"name": MARKUP}, "C2": {"name": FORMULA, **night}}
    cells = {who: cells.get(who, {}) | customers.get(who, {}) for who in cells | customers}
    day = sites.read_day(root, settings=settings, customers=sites.rows("customers", **cells))
    commitments = Commitments(365, (("T1", 1), ("T2", 1)), {"T2": 365})
    plan = replace(_plan(ROWS, NO_COSTS | COSTS), leftover_kg=1050.25, commitments=commitments)
    return Version(2, day, plan, PlanOptions())


def ruled_version(root, *, language="en"):
    """A Monday with every rule that the pages show. C1's order is split between T1 and T2."""
    rests = {"break_minutes": 20, "break_from": "06:00", "break_until": "07:00"}
    day = sites.read_day(
        root,
        settings={"dock": {"doors": 2, "loading_minutes": 15, "language": language}},
        customers=sites.rows("customers", C1={"zone": "INNER", "max_stops": 2}),
        trucks=sites.rows("trucks", T1={"max_trips": 2, **rests}, T2={"tags": "Light", **rests}),
        closures=f"""
            place,from,until,trucks,weekdays,reason
            INNER,05:00,06:30,"light, heavy",,{MARKUP}
            INNER,16:00,20:00,light,,
            C2,05:30,06:00,,mon,
            C3,05:30,06:00,,tue,
        """,
        traffic="from,until,speed_pct,weekdays\n05:00,05:30,60,\n05:30,05:45,50,sun",
    )
    costs = NO_COSTS | {"hours": 9000.0, "total": 9000.0}
    return Version(1, day, _plan(RULED_ROWS, costs), PlanOptions())


def changed(version, table, **columns):
    """With other values in some columns of one of the plan's tables."""
    original = getattr(version.plan, table)
    edited = original.assign(**columns).astype(original.dtypes)
    return replace(version, plan=replace(version.plan, **{table: edited}))


def idle_version(root):
    return Version(1, sites.read_day(root), _plan({}, NO_COSTS), PlanOptions())


def with_exceptions(version, records):
    return replace(version, plan=replace(version.plan, exceptions=frame(PLAN_TABLES["exceptions"], records)))


def _plan(rows, costs):
    tables = {
        name: frame(schema, [dict(zip(schema.columns, row, strict=False)) for row in rows.get(name, [])])
        for name, schema in PLAN_TABLES.items()
    }
    run = SolverRun("anneal", seed=0, iterations=1, seconds=0.1, threads=1)
    return Plan(sites.DATE, **tables, breach_kg=0, leftover_kg=0, costs=costs, solver=run)
