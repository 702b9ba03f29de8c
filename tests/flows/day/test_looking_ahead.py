import pytest

from benchmarks.fortnight.tiny import gap
from flows.day.check import read_day
from flows.day.plan import make_plan, plan_day
from schemas.request import PlanRequest
from tasks.changed_inputs import changed_inputs
from tests.flows.support import QUICK
from tests.sites import DATE, read_csv, write_site
from tests.tasks.other_days.week import DATES
from tests.tasks.planning import cells

pytestmark = pytest.mark.slow


def fish_day(root, number, arrived, *, under_cost=15_000, best_before="", **dock):
    """100 kg are ordered."""
    return write_site(
        root,
        date=DATES[number],
        settings={
            "dock": {"carry_over": True, "look_ahead_days": 2, **dock},
            "terms": {"leftover_cost": 4000},
        },
        orders=f"customer_id,product_id,quantity,under_cost\nC1,FISH,100,{under_cost}",
        arrivals=f"pallet_id,product_id,quantity,best_before\nP{number},FISH,{arrived},{best_before}",
    )


def first_plan(site):
    return make_plan(read_day(site, DATE), PlanRequest(DATE, QUICK))


def test_goods_wait_for_a_later_shortage_and_the_plan_says_so(tmp_path):
    site = fish_day(tmp_path, 0, 105)
    fish_day(tmp_path, 1, 95)
    fish_day(tmp_path, 3, 60)
    day = read_day(site, DATE)
    plan = make_plan(day, PlanRequest(DATE, QUICK))
    assert (plan.status, plan.costs["leftover"]) == ("ok", 40_000)
    assert cells(plan.exceptions, "cause", "kg") == [("kept_for_later", 10)]
    assert list(plan.dispatch["reason"]) == ["kept for the shortage of 2027-01-07"]

    fish_day(tmp_path, 3, 100)
    assert changed_inputs(day, read_day(site, DATE)) == ["other days"]


@pytest.mark.parametrize(
    ("tonight", "tomorrow", "kept"),
    [({"best_before": DATE}, {}, 0), ({}, {"under_cost": 3000}, 0), ({}, {"under_cost": 50_000}, 25)],
    ids=["they would expire", "it is dearer", "down to today's minimum"],
)
def test_goods_wait_only_if_they_keep_and_it_pays(tmp_path, tonight, tomorrow, kept):
    site = fish_day(tmp_path, 0, 105, **tonight)
    fish_day(tmp_path, 1, 50, **tomorrow)
    assert first_plan(site).leftover_kg == kept


def test_a_later_inbox_that_is_incomplete_or_faulty_is_named_and_passed_over(tmp_path):
    site = fish_day(tmp_path, 0, 105)
    fish_day(tmp_path, 1, "some")
    fish_day(tmp_path, 2, 0)
    (site.inbox(DATES[2]) / "arrivals.csv").unlink()
    plan = first_plan(site)
    assert (plan.status, plan.leftover_kg) == ("ok", 0)
    assert [message.split()[3] for message in plan.exceptions["message"]] == ["2027-01-05", "2027-01-06"]


def test_the_setting_says_what_it_lacks(tmp_path):
    (note,) = read_day(fish_day(tmp_path, 0, 105, carry_over=False), DATE).remarks["message"]
    assert "without carry_over" in note


def test_a_pallet_still_to_come_keeps_its_date_and_time_in_leftover_csv(tmp_path):
    site = write_site(
        tmp_path, arrivals="pallet_id,product_id,quantity,arrives_at\nP1,FISH,9,31:00\nP2,FISH,9,17:00"
    )
    leftover = read_csv(plan_day(site, PlanRequest(DATE, QUICK)).published.folder / "leftover.csv")
    assert [row["arrives_at"] for row in leftover] == ["2027-01-05 07:00", ""]


def test_three_tiny_days_cost_no_more_than_the_best_of_every_way_to_plan_them():
    """They end in a glut, so that goods kept on the first would stay three nights."""
    assert gap(2, 2) == pytest.approx(0, abs=1e-9)
