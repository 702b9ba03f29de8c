import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

from flows.day.plan import plan_day
from flows.night.plan import NothingToPlan, delivery_date, plan_night, wait_for_files
from schemas.errors import CrossdockError, InputRefused
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from tasks.settings import load_settings
from tests.flows.support import QUICK, contents
from tests.sites import DATE, rows, write_site

pytestmark = pytest.mark.slow

CHANGED_ORDERS = rows("orders", C3={"quantity": 118})


def at(time, days=0):
    """A time on the dock's clock on the tiny site's Monday, in UTC as Prefect gives it."""
    moment = dt.datetime.combine(DATE + dt.timedelta(days), dt.time.fromisoformat(time))
    return moment.replace(tzinfo=ZoneInfo("Asia/Ho_Chi_Minh")).astimezone(dt.UTC)


class Clock:
    """Time passes only in `sleep`, and `meanwhile` is what suppliers do then."""

    def __init__(self, start, meanwhile=lambda now: None):
        self.time, self.meanwhile = start, meanwhile

    def now(self):
        return self.time

    def sleep(self, seconds):
        self.time += dt.timedelta(seconds=seconds)
        self.meanwhile(self.time)


def night(site, starts=None):
    return plan_night(site, at("02:00"), QUICK, Clock(starts or at("02:00")))


def wait(site, clock):
    wait_for_files(site, DATE, load_settings(site), at("02:10"), clock)
    return clock.now()


def append_until(path, end):
    def append(now):
        if now <= end:
            with path.open("a") as file:
                file.write("\n")

    return append


@pytest.mark.parametrize(
    ("scheduled", "days_ahead"), [(at("02:00"), 0), (at("23:59"), 0), (at("21:00", -1), 1)]
)
def test_the_date_is_that_of_the_scheduled_start_on_the_docks_clock(tmp_path, scheduled, days_ahead):
    site = write_site(tmp_path, settings={"nightly": {"days_ahead": days_ahead}})
    assert delivery_date(load_settings(site), scheduled) == DATE


@pytest.mark.parametrize("nightly", [{"working_days": ["Tuesday", "wed"]}, {"holidays": [str(DATE)]}])
def test_a_day_off_is_skipped(tmp_path, nightly):
    site = write_site(tmp_path, settings={"nightly": nightly})
    with pytest.raises(NothingToPlan, match="not a working day"):
        night(site)
    assert not site.plans.exists()


def test_a_late_file_is_waited_for_and_left_to_settle(tmp_path):
    site = write_site(tmp_path, arrivals=None)
    clock = Clock(at("02:00"), lambda now: now == at("02:09:30") and write_site(tmp_path))
    assert wait(site, clock) == at("02:10:30")


@pytest.mark.parametrize("name", ["orders.csv", "Arrivals_late.xlsx.part"])
def test_a_growing_file_is_waited_for(site, name):
    clock = Clock(at("02:00"), append_until(site.inbox(DATE) / name, at("02:05")))
    assert wait(site, clock) == at("02:06")


def test_an_empty_second_file_is_given_until_the_deadline(site):
    (site.inbox(DATE) / "arrivals_late.csv").touch()
    assert wait(site, Clock(at("02:00"))) == at("02:10")


def test_a_file_still_growing_at_the_deadline_is_named(site):
    clock = Clock(at("02:00"), append_until(site.inbox(DATE) / "orders.csv", at("09:00")))
    with pytest.raises(InputRefused, match=r"orders\.csv: still changing after 02:10"):
        wait(site, clock)


@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: path.write_text("")])
def test_a_file_that_never_comes_is_named(site, spoil):
    spoil(site.inbox(DATE) / "arrivals.csv")
    with pytest.raises(InputRefused, match="No arrivals file had come by 02:10"):
        wait(site, Clock(at("02:00")))


def test_one_bad_row_is_set_aside_and_the_rest_is_planned(tmp_path):
    site = write_site(tmp_path, orders=rows("orders", C2={"quantity": "many"}))
    plan = night(site).version.plan
    assert (plan.exceptions["kind"] == "bad_row").sum() == 1
    assert set(plan.stops["customer_id"]) == {"C1", "C3", "C4"}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"orders": rows("orders", C1={"quantity": "many"})}, "2 of 6 rows of orders"),
        (
            {"arrivals": rows("arrivals", P1={"quantity": "?"}, P2={"pallet_id": ""})},
            "2 of 3 rows of arrivals",
        ),
    ],
)
def test_many_bad_rows_stop_the_night(tmp_path, tables, words):
    site = write_site(tmp_path, **tables)
    with pytest.raises(InputRefused, match=words):
        night(site)
    assert not site.plan(DATE).exists()


def test_a_draft_from_the_evening_is_replaced(site):
    plan_day(site, PlanRequest(DATE, QUICK))
    write_site(site.root, orders=CHANGED_ORDERS)
    assert night(site).version.number == 2


def test_a_plan_whose_trucks_may_have_left_is_kept(site):
    plan_day(site, PlanRequest(DATE, replace(QUICK, seed=7)))
    assert not night(site, starts=at("06:00")).published.is_new

    before = contents(site.plans)
    write_site(site.root, orders=CHANGED_ORDERS)
    with pytest.raises(CrossdockError, match="crossdock replan 2027-01-04 --now 06:01"):
        night(site, starts=at("06:00"))
    assert contents(site.plans) == before


def test_a_run_days_late_fills_a_gap_but_never_overwrites(site):
    assert night(site, starts=at("09:00", days=3)).version.plan.date == DATE

    before = contents(site.plans)
    write_site(site.root, orders=CHANGED_ORDERS)
    with pytest.raises(NothingToPlan, match="is past"):
        night(site, starts=at("09:00", days=3))
    assert contents(site.plans) == before


def test_a_missed_night_is_left_to_a_person_where_leftovers_carry_over(tmp_path):
    site = write_site(tmp_path, settings={"dock": {"carry_over": True}})
    with pytest.raises(CrossdockError, match="was missed"):
        night(site, starts=at("09:00", days=3))


def test_an_idle_night_searches_longer_and_its_iterations_make_the_plan_again(tmp_path):
    site, options = write_site(tmp_path), PlanOptions(threads=1)
    usual = plan_day(site, PlanRequest(DATE, options, draft="usual")).version.plan
    longer = plan_night(site, at("02:00"), options, Clock(at("02:00"))).version.plan
    again = plan_day(
        site, PlanRequest(DATE, replace(options, iterations=longer.solver.iterations), draft="again")
    )

    assert longer.solver.iterations == 4 * usual.solver.iterations
    assert longer.costs["total"] <= usual.costs["total"]
    assert again.version.plan.stops.equals(longer.stops)
    assert plan_day(site, PlanRequest(DATE, options)).version.number == 1


@pytest.mark.parametrize(("starts", "iterations", "made"), [("04:30", None, 20_000), ("02:00", 500, 500)])
def test_a_late_night_or_a_budget_gets_one_search(tmp_path, starts, iterations, made):
    options = PlanOptions(iterations=iterations, threads=1)
    outcome = plan_night(write_site(tmp_path), at("02:00"), options, Clock(at(starts)))
    assert outcome.version.plan.solver.iterations == made
