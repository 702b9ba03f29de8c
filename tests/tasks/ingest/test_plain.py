"""A table under the standard headers is read as it stands."""

import random

import pandas as pd
import pytest

from flows.day.plan import plan_day
from schemas.clock import format_clock
from schemas.columns import frame
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from tasks.ingest import ingest
from tasks.validate import validate
from tasks.vocabulary.standard_headers import standard_headers
from tests import files
from tests.sites import DATE, TABLES, rows, write_site

IDS = [
    "A",
    "B",
    "1",
    "2",
    "3",
    "(1)",
    "Total",
    "Tổng",
    "Cộng",
    "Sum",
    "nt",
    "kg",
    "Người lập",
    "Mã hàng",
    "4/1",
]
TEXTS = ["", "Total", "Giám đốc", "Tổng cộng", "hủy", "ĐVT: tấn", "2"]


def random_site(rng):
    """Valid tables whose ids and figures look like titles, totals, headers and column numbers."""
    customers, products, pallets = rng.sample(IDS, 4), rng.sample(IDS, 3), rng.sample(IDS, 3)

    def some(**columns):
        return {name: value for name, value in columns.items() if rng.random() < 0.5}

    named, priced, lots = (rng.random() < 0.5 for _ in range(3))
    packs, limits = some(pack_kg=2), some(max_truck_kg=3, minutes_per_tonne=2, service_minutes=1)
    places = ["DOCK", *customers]
    return {
        "products": [
            {"product_id": id_, **({"name": rng.choice(TEXTS)} if named else {}), **packs} for id_ in products
        ],
        "customers": [{"customer_id": id_, "name": rng.choice(TEXTS), **limits} for id_ in customers],
        "trucks": [
            {"truck_id": id_, "capacity_kg": size, "available_from": 300}
            for size, id_ in enumerate(rng.sample(IDS, 3), 1)
        ],
        "contracts": [{"customer_id": id_, "under_cost": 1, "over_cost": 2} for id_ in customers[:2]],
        "travel": [
            {"from_id": start, "to_id": end, "minutes": rng.randint(1, 3), "cost": rng.randint(1, 3)}
            for start in places
            for end in places
            if start != end
        ],
        "orders": [
            {"customer_id": id_, "product_id": rng.choice(products), "quantity": amount}
            | ({"under_cost": 3} if priced else {})
            for id_, amount in zip(customers, (2, 2, 4, 8), strict=True)
        ],
        "arrivals": [
            {"pallet_id": id_, "product_id": rng.choice(products), "quantity": amount}
            | ({"lot": rng.choice(IDS), "supplier": rng.choice(TEXTS), "net_kg": amount} if lots else {})
            for id_, amount in zip(pallets, (2, 4, 6), strict=True)
        ],
    }


@pytest.mark.parametrize("seed", range(12))
def test_any_valid_site_reads_back_unchanged_and_raises_nothing(tmp_path, seed):
    rng = random.Random(seed)
    tables, site = random_site(rng), write_site(tmp_path, **dict.fromkeys(TABLES))
    for table, records in tables.items():
        headers = standard_headers(table, rng.choice(["en", "vi"]))
        columns = rng.choice([list(records[0]), rng.sample(list(records[0]), len(records[0]))])
        cells = [[headers[name] for name in columns]] + [
            [format_clock(record[name]) if name == "available_from" else record[name] for name in columns]
            for record in records
        ]
        folder = site.inbox(DATE) if table in DAILY_TABLES else site.master
        if rng.random() < 0.3:
            (folder / f"{table}.xlsx").write_bytes(files.xlsx(data=cells))
        else:
            (folder / f"{table}.csv").write_text(files.delimited(cells), "utf-8")

    day = validate(ingest(site, DATE))

    for table, records in tables.items():
        read, written = getattr(day, table), frame(INPUT_TABLES[table], records)
        written = written.sort_values(list(written.columns[:2]), ignore_index=True)
        pd.testing.assert_frame_equal(read, written, check_exact=True)
    assert set(day.remarks["kind"]) <= {"note"}
    assert all(str(line).startswith("Read ") for line in day.receipt)


def test_a_plans_own_leftovers_and_stops_are_plain(tmp_path):
    site = write_site(tmp_path, arrivals=rows("arrivals", P3={"quantity": 900}))
    plan_day(site, PlanRequest(DATE, PlanOptions(iterations=200, threads=1)))
    (site.inbox(DATE) / "arrivals.csv").write_bytes((site.plan(DATE) / "leftover.csv").read_bytes())
    (site.inbox(DATE) / "pins.csv").write_bytes((site.plan(DATE) / "stops.csv").read_bytes())
    day = validate(ingest(site, DATE))
    assert (len(day.arrivals), len(day.pins)) == (1, 4)
    assert "unconfirmed" not in set(day.remarks["kind"])
