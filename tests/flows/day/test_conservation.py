"""For every lot: arrived = received + lost + missing + held + on the dock."""

import datetime as dt
import random
from collections import Counter
from contextlib import suppress

import pandas as pd
import pytest

from flows.day.close import close_day
from flows.day.publish import restore_version
from schemas.errors import InputRefused
from schemas.request import Replan
from tasks.actuals import cells_of
from tasks.balance import balance
from tasks.store import load_version
from tests.flows.day.days import DATE, TRUCKS, plan, sql
from tests.sites import rows, write_site

SETTINGS = {"dock": {"carry_over": True}, "terms": {"leftover_cost": 1000}}
DAYS = 5


def write_inbox(root, number, rng):
    """Write a day's files, and return the site and the kg of each new lot."""
    date = DATE + dt.timedelta(number)
    arrivals = [
        {
            "pallet_id": f"P{number}{index}",
            "product_id": product,
            "quantity": rng.randrange(6, 20) * (1 if product == "SHRIMP" else 7.5),
            "unit": "pack" if product == "SHRIMP" else "kg",
            "lot": f"L{number}{index}",
            "best_before": date + dt.timedelta(rng.choice([0, 1, 30])),
            "temperature_c": rng.choice([-20] * 7 + [-3]),
        }
        for index, product in enumerate(["SHRIMP", "SHRIMP", "FISH", "FISH"])
    ]
    site = write_site(root, date=date, settings=SETTINGS, trucks=TRUCKS, arrivals=arrivals)
    return site, {row["lot"]: row["quantity"] * (10 if row["unit"] == "pack" else 1) for row in arrivals}


def record(site, date, rng, *, so_far=False):
    """Record some differences. Too much kept may be refused, and then nobody keeps more than planned."""
    planned = load_version(site, date).plan.dispatch.set_index(["customer_id", "product_id"])["delivered_kg"]
    lines = rng.sample(rows("orders"), rng.randrange(1, 3 if so_far else 5))
    for most in 20, 0:
        given = [
            line
            | {
                "quantity": float(
                    max(0, planned[line["customer_id"], line["product_id"]] + rng.choice([-1000, -20, most]))
                ),
                "unit": "kg",
                "goods": rng.choice(["returned", "returned", "lost", "missing"]),
                "owed": rng.choice(["yes", "no"]),
            }
            for line in lines
        ]
        with suppress(*[InputRefused] if most else []):
            return close_day(site, date, cells_of(pd.DataFrame(given)), so_far=so_far)
    return None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_every_lot_is_conserved_over_a_random_week(tmp_path, seed, monkeypatch):
    for module in "plan", "publish":
        monkeypatch.setattr(f"flows.day.{module}.draw", None)  # The papers would only slow it.
    rng, arrived, dates = random.Random(seed), Counter(), [DATE + dt.timedelta(day) for day in range(DAYS)]
    for number, date in enumerate(dates):
        site, lots = write_inbox(tmp_path, number, rng)
        arrived.update(lots)
        plan(site, date)
        if rng.random() < 0.6:
            record(site, date, rng, so_far=True)
        plan(site, date, replan=Replan(rng.choice([300, 365]), [rng.choice(TRUCKS)["truck_id"]]))
        if rng.random() < 0.5:
            with suppress(InputRefused):
                restore_version(site, date, 1)
        if rng.random() < 0.8:
            record(site, date, rng)
        if number and rng.random() < 0.5:
            correct_the_day_before(site, dates[number - 1], date)
    assert sql(site, "SELECT count(*) FROM plans WHERE stale") == [[0]]

    gone = "coalesce(received_kg + lost_kg + missing_kg, planned_kg)"
    accounted = Counter(dict(sql(site, f"SELECT lot, sum({gone}) FROM deliveries GROUP BY lot")))
    for date in dates:
        held = balance(load_version(site, date).day).pallets.query("held != ''")
        accounted.update(held.groupby("lot")["kg"].sum().to_dict())
    morning = write_site(tmp_path, date=DATE + dt.timedelta(DAYS), settings=SETTINGS, arrivals=None)
    on_the_dock = balance(plan(morning, DATE + dt.timedelta(DAYS)).day).pallets
    accounted.update(on_the_dock.groupby("lot")["kg"].sum().to_dict())
    assert dict(accounted) == pytest.approx(dict(arrived))


def correct_the_day_before(site, yesterday, today):
    """Find that what was given up as lost came back after all, and bring today up to date."""
    if actuals := load_version(site, yesterday).actuals:
        corrected = actuals.reported.replace({"goods": {"lost": "returned"}})
        close_day(site, yesterday, corrected, so_far=not actuals.is_closed)
        plan(site, today, replan=Replan(400))
