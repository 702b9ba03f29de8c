import datetime as dt
import threading
from itertools import islice

import pytest

from flows.day.check import read_day
from flows.day.publish import restore_version
from flows.day.summary import headline
from flows.night.plan import plan_night
from flows.night.schedule import nights_until, schedule_faults
from flows.runtime import timeout
from schemas.settings import Settings
from tasks.clock import Clock
from tests.flows.night.test_plan import Clock as NightClock
from tests.flows.night.test_plan import at
from tests.flows.support import QUICK, contents, invoke
from tests.sites import DATE, rows, write_site
from tests.tasks.store.plans import publish_seed, tiny_day


def settings(**nightly):
    return Settings(terms={"under_cost": 1, "over_cost": 1}, nightly=nightly)


@pytest.fixture
def status(monkeypatch):
    def ask(site, moment, *flags):
        monkeypatch.setattr(Clock, "now", lambda self: moment)
        result = invoke("status", "--site", site.root, *flags)
        return result.exit_code, result.output

    return ask


def test_the_question_is_about_the_plan_that_is_due(site, status):
    assert status(site, at("05:00"))[0] == 1
    publish_seed(site, tiny_day())
    before = contents(site.root)
    assert status(site, at("02:05"))[0] == 0
    assert status(site, at("04:30", days=1)) == (
        0,
        f"2027-01-04 version 1 is published and whole: ok\nFiles: {site.plan(DATE)}\n"
        "The plan for 2027-01-05 is due by 04:31.\n",
    )
    assert status(site, at("04:31", days=1)) == (
        1,
        "There is no plan for 2027-01-05. Make one with `crossdock plan 2027-01-05`.\n",
    )
    assert contents(site.root) == before

    write_site(site.root, settings={"nightly": {"holidays": ["2027-01-05"]}})
    assert status(site, at("09:00", days=1))[0] == 0
    (site.plan(DATE) / "loads.csv").write_text("")
    code, words = status(site, at("02:05"))
    assert (code, "loads.csv" in words) == (1, True)


def test_a_site_that_is_gone_is_a_bad_answer_and_is_told_once(tmp_path, phone, status):
    site = write_site(tmp_path / "dock", settings={"notify": {"urls": [phone.url]}})
    publish_seed(site, tiny_day())
    assert status(site, at("03:00"), "--notify")[0] == 0
    site.root.rename(tmp_path / "unmounted")
    assert [status(site, at("03:10"), *flags)[0] for flags in ([], ["--notify"], ["--notify"])] == [1, 1, 1]
    assert len(phone.messages) == 1


def test_each_trouble_of_a_published_plan_is_told_once(tmp_path, phone, status):
    site = write_site(tmp_path / "dock", settings={"notify": {"urls": [phone.url]}})
    publish_seed(site, tiny_day())
    for name, text in ("trucks", "truck_id,capacity_kg,available_from\nT9,900,05:00"), ("holds", "lot\nL3"):
        (site.master / f"{name}.csv").write_text(text)
        assert [status(site, at("03:10"), "--notify")[0] for _ in range(2)] == [1, 1]
    changed, held = (message["title"] for message in phone.messages)
    assert "Files have changed" in changed
    assert "Loads held goods" in held


def test_what_the_nights_message_said_raises_no_second_alarm(tmp_path, phone, status):
    site = write_site(tmp_path / "dock", settings={"notify": {"urls": [phone.url]}})
    publish_seed(site, tiny_day())
    write_site(
        site.root, settings={"notify": {"urls": [phone.url]}}, trucks=rows("trucks", T1={"fixed_cost": 1})
    )
    publish_seed(site, read_day(site, DATE))
    restore_version(site, DATE, 1)
    outcome = plan_night(site, at("02:00"), QUICK, NightClock(at("02:00")))
    assert str(headline(outcome)) == "2027-01-04 version 3 unchanged: Files have changed"
    assert (status(site, at("03:10"), "--notify")[0], phone.messages) == (1, [])


def test_a_share_that_hangs_is_a_bad_answer(site, status, monkeypatch):
    back = threading.Event()
    monkeypatch.setattr(timeout, "TIMEOUT_SECONDS", 0.05)
    monkeypatch.setattr("flows.night.status.load_settings", lambda site: back.wait())
    code, words = status(site, at("05:00"))
    back.set()
    assert (code, "does not answer" in words) == (1, True)


@pytest.mark.parametrize(
    ("nightly", "now", "starts"),
    [
        ({}, at("02:00"), [at("02:00"), at("02:00", -1)]),
        ({"cron": "*/5 1-3 * * *"}, at("00:59"), [at("01:00", -1), at("01:00", -2)]),
        (
            {"cron": "0 21 * * *", "days_ahead": 1, "working_days": ["mon"]},
            at("22:00"),
            [at("21:00", -1), at("21:00", -8)],
        ),
        ({"working_days": []}, at("09:00"), []),
    ],
)
def test_a_night_starts_with_its_days_first_run(nightly, now, starts):
    assert [night.start for night in islice(nights_until(settings(**nightly), now), 2)] == starts


@pytest.mark.parametrize(
    "cron",
    [
        *(
            "0 2 * * *",
            "@daily",
            "30 1 * * MON-fri",
            "0 2 L * *",
            "0 2 * mar thu",
            "0 2 * * 7",
            "0 2 * * wed 30",
        ),
        *("02:00", "0 2 * *", "0 24 * * *", "R 2 * * *", "0 H * * *", "0 2 15W * *", "0 2 * * 7 0", ""),
    ],
)
def test_a_schedule_is_accepted_if_prefect_accepts_it(cron):
    from prefect.schedules import Cron

    if schedule_faults(settings(cron=cron)):
        with pytest.raises(ValueError, match=r"cron|Random"):
            Cron(cron)
    else:
        assert Cron(cron).cron == cron


def test_a_schedule_that_never_comes_is_refused():
    assert schedule_faults(settings(cron="0 2 30 2 *"))
    assert next(nights_until(settings(cron="0 2 29 2 *"), at("09:00") - dt.timedelta(1)), None) is None
