import datetime as dt
import threading

import pytest

import solver
from flows.batch.backfill import plan_range
from flows.batch.simulation import simulate
from schemas.errors import InputRefused
from schemas.site import Site
from tests.flows.day.test_other_days import write_day
from tests.flows.support import QUICK, QUICK_FLAGS, contents, invoke, summary
from tests.sites import BEST_TOTAL, DATE, read_csv, rows, write_site
from tests.tasks.other_days.week import DATES

pytestmark = pytest.mark.slow

WEEK = dt.timedelta(7)


def run(site, first, last, out, *flags):
    return invoke(
        "simulate", first, last, "--site", site.root, "--out", out, "--direct", *QUICK_FLAGS, *flags
    )


def column(file, name):
    return [row[name] for row in read_csv(file)]


def fish_day(root, date, ordered, arrived):
    best_before = date + dt.timedelta(3)
    return write_site(
        root,
        date=date,
        settings={"dock": {"carry_over": True}, "terms": {"max_pct": 100, "leftover_cost": 100}},
        orders=f"customer_id,product_id,quantity\nC1,FISH,{ordered}",
        arrivals=f"pallet_id,product_id,quantity,best_before\nP{date.day},FISH,{arrived},{best_before}",
    )


def test_it_goes_on_from_the_published_plans_and_changes_nothing(tmp_path):
    for date, arrived in zip(DATES, (250, 0, 0), strict=False):
        site = fish_day(tmp_path / "site", date, 100, arrived)
    plan_range(site, DATE, DATE, QUICK)
    before = contents(site.root)

    result = run(site, DATES[1], DATES[2], tmp_path / "out")
    assert (result.exit_code, contents(site.root)) == (0, before)
    days = read_csv(tmp_path / "out/days.csv")
    assert [(day["leftover_kg"], day["breach_kg"], day["trucks"]) for day in days] == [
        ("50", "0", "1"),
        ("0", "30", "1"),
    ]
    # The smaller truck and its leg, then 50 kg kept, and the next day 45 kg below the free band.
    assert [day["total_cost"] for day in days] == ["95000", "765000"]


def test_a_what_if_is_solved_beside_the_site_as_it_is(tmp_path, monkeypatch):
    site = write_site(tmp_path / "site", settings={"dock": {"name": "<b>Kho</b>", "carry_over": True}})
    (dearer := tmp_path / "dearer").mkdir()
    (dearer / "trucks.csv").write_text("truck_id,capacity_kg,available_from,fixed_cost\nT9,600,05:00,900000")
    both, solve = threading.Barrier(2, timeout=300), solver.solve
    monkeypatch.setattr(solver, "solve", lambda *args, **more: (both.wait(), solve(*args, **more))[1])

    result = run(site, DATE, DATES[1], out := tmp_path / "out", "--with", dearer)
    assert "As it is: 220,000 VND" in result.stdout
    assert "Money spent: 220,000 VND. Penalties: 0 VND." in result.stdout
    (spent,), (penalties,) = (column(out / "days.csv", name) for name in ("money_spent", "penalties"))
    assert column(out / "days.csv", "total_cost") == [str(int(spent) + int(penalties))]
    more = f"Money spent: {int(spent) - BEST_TOTAL:,} VND more. Penalties: {int(penalties):,} VND more."
    assert more in result.stdout
    assert "no forecast: 2027-01-05" in result.stdout
    assert column(out / "days-as-is.csv", "total_cost") == [str(BEST_TOTAL)]
    assert column(out / "days.csv", "trucks") == ["1"]
    page = (out / "simulation.html").read_text("utf-8")
    assert "dearer/trucks.csv is read in place of master/trucks.csv" in page
    assert "<b>Kho</b>" not in page


def test_a_late_truck_joins_days_that_are_otherwise_apart(tmp_path):
    site = write_day(tmp_path / "site", 0, "C1")
    write_day(site.root, 1, "C2")
    (site.inbox(DATES[1]) / "customers.csv").write_text("customer_id,latest\nC1,48:00\nC2,04:00")
    found = simulate(site, DATE, DATES[1], tmp_path / "out", QUICK)
    assert [day.fill_rate for day in found.as_is.days.values()] == [1, 0]
    assert ["T1 is not back" in warning for warning in found.warnings] == [True]


def test_coming_days_are_forecast_from_the_same_weekdays_without_their_carried_goods(tmp_path):
    for date, arrived in (DATE, 110), (DATE + WEEK, 130):
        site = fish_day(tmp_path / "site", date, 100, arrived)
    plan_range(site, DATE, DATE + WEEK, QUICK)
    for file in site.inbox(DATE + WEEK).iterdir():
        file.unlink()

    found = simulate(site, DATE + WEEK, DATE + 2 * WEEK + dt.timedelta(1), tmp_path / "out", QUICK)
    stored, coming = found.as_is.days.values()
    assert column(tmp_path / "out/days.csv", "source") == ["history", "forecast"]
    assert (stored.total_cost, stored.cost_range) == (summary(site, DATE + WEEK)["costs"]["total"], None)
    # The two weeks leave 10 and 30 kg, at 100 a kg.
    assert (found.weeks, coming.leftover_kg, coming.total_cost) == (2, 20, 92_000)
    assert coming.cost_range == (91_000, 93_000)
    assert "How the forecast is made" in (tmp_path / "out/simulation.html").read_text("utf-8")


def test_a_fault_on_any_day_is_refused_before_anything_is_solved_or_written(tmp_path, monkeypatch):
    site = write_site(tmp_path / "site")
    write_site(site.root, date=DATES[1], orders=rows("orders", C2={"quantity": "many"}))
    monkeypatch.setattr(solver, "solve", None)
    result = run(site, DATE, DATES[1], tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert "inbox/2027-01-05/orders.csv" in result.stderr


@pytest.mark.parametrize(
    ("first", "out", "weeks", "words"),
    [
        (DATE, "plans/x", 4, "a folder of its own"),
        (DATE, "x", 0, "1 to 52"),
        (DATES[1], "x", 4, "other dates"),
    ],
)
def test_what_cannot_be_simulated_is_refused(site, first, out, weeks, words):
    with pytest.raises(InputRefused, match=words):
        simulate(site, first, first, site.root / out, QUICK, weeks=weeks)


def test_pins_that_no_longer_apply_are_dropped(tmp_path):
    site, overlay = write_site(tmp_path / "dock"), tmp_path / "other-trucks"
    (site.inbox(DATE) / "pins.csv").write_text("customer_id,truck_id,trip\nC1,T1,\nC3,T2,2\n")
    write_site(site.root, trucks=rows("trucks", T2={"max_trips": 2}))
    overlay.mkdir()
    (overlay / "trucks.csv").write_text("truck_id,capacity_kg,available_from\nT2,500,05:00\n")
    simulation = simulate(Site(site.root, overlay), DATE, DATE, tmp_path / "out", QUICK, jobs=1)
    assert [float(row["breach_kg"]) for row in read_csv(tmp_path / "out" / "days.csv")] == [0]
    said = " ".join(simulation.warnings)
    assert "'T1'" in said
    assert "The pin of C3 can no longer hold" in said


def test_an_old_lots_hold_does_not_catch_a_forecasts_goods(tmp_path):
    site, later = write_site(tmp_path / "dock"), DATE + dt.timedelta(7)
    plan_range(site, DATE, DATE, QUICK, jobs=1)
    write_site(site.root, holds="lot,pallet_id\nL3,\n,P1")
    simulate(site, later, later, tmp_path / "out", QUICK, jobs=1)
    assert [float(row["breach_kg"]) for row in read_csv(tmp_path / "out" / "days.csv")] == [0]
