"""Night after night of one real `serve`, each with its own mishap, and each ending in a plan or an alarm.

The clock stands still, years ago, until a test moves it. Prefect's scheduler keeps the real time, so it is
the tests that queue a night's run.
"""

import datetime as dt
import re
import socket
import sqlite3
import sys
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest

from flows.day.plan import plan_day
from flows.runtime.local_state import LocalState
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.store import plan_status
from tests.flows.support import (
    CROSSDOCK,
    INSTALLED,
    QUICK,
    QUICK_FLAGS,
    TIMEOUT_SECONDS,
    Api,
    Phone,
    are_gone,
    eventually,
    free_port,
    prefect_environment,
    run,
    started,
    with_impostors,
)
from tests.sites import rows, write_site

pytestmark = [
    pytest.mark.server,
    pytest.mark.skipif(sys.platform != "linux", reason="limits other processes"),
]

FIRST = dt.date(2024, 1, 8)
ZONE = ZoneInfo("Asia/Ho_Chi_Minh")


class Dock:
    def __init__(self, folder, phone):
        self.folder, self.phone, self.date = folder, phone, FIRST
        # Far from the real time, so that the scheduler starts nothing, and with room before midnight.
        self.hour = min(18, (dt.datetime.now(ZONE).hour + 12) % 24)
        self.port = free_port()
        self.api = Api(self.port)
        self.env = prefect_environment(
            folder / "prefect",
            PYTHONPATH=str(Path(__file__).parents[1] / "set_clock"),
            CLOCK_FILE=str(folder / "clock"),
        )

    @property
    def start(self):
        return dt.datetime.combine(self.date, dt.time(self.hour), ZONE)

    def write(self, date=None, **tables):
        settings = {
            "nightly": {"cron": f"0 {self.hour} * * *", "settle_seconds": 0},
            "notify": {"urls": [self.phone.url], "heartbeat": self.phone.heartbeat},
        }
        self.site = write_site(self.folder / "dock", date=date or self.date, settings=settings, **tables)

    def at(self, minutes):
        (self.folder / "next").write_text((self.start + dt.timedelta(minutes=minutes)).isoformat())
        (self.folder / "next").replace(self.folder / "clock")

    def start_run(self):
        self.at(0)
        return self.api.trigger("nightly-dock", self.start)

    def runs(self):
        found = []
        for process in self.process.children(recursive=True):
            with suppress(psutil.Error):
                found += [process] if "PREFECT__FLOW_RUN_ID" in process.environ() else []
        return found

    def let_time_pass_until_gone(self, processes):
        """A run's half hour counts from when the watch first saw it, which a test cannot know."""
        minutes = count(1)
        eventually(lambda: are_gone(processes) or self.at(min(120, next(minutes))))

    def hears(self, words):
        return eventually(lambda: self.phone.about(words))["message"]

    def has_plan(self, date=None):
        return plan_status(self.site, date or self.date).is_whole


@pytest.fixture(scope="module")
def serving(tmp_path_factory):
    """It was last up five nights ago. Only one of the nights in between has files."""
    with Phone() as phone:
        dock = Dock(tmp_path_factory.mktemp("watch"), phone)
        for days in 0, 2, 5:
            dock.write(FIRST - dt.timedelta(days))
        plan_day(dock.site, PlanRequest(FIRST - dt.timedelta(5), QUICK))
        dock.at(60)
        words = [*INSTALLED, "serve", "--site", dock.site.root, "--port", dock.port, *QUICK_FLAGS]
        words += ["--desk-port", 0]
        log = dock.folder / "log"
        with started(words, dock.env, log, cwd=with_impostors(dock.folder / "home")) as dock.process:
            dock.hears("missed")
            dock.at_start = list(phone.messages)
            yield dock
            assert "s3cret" not in log.read_text()


@pytest.fixture
def dock(serving):
    """On the eve of the next night, whose files have come, and with nothing left over from the last."""
    serving.phone.is_down, serving.phone.most_characters = False, 10**6
    eventually(lambda: not LocalState(serving.site).names("waiting"))
    serving.date += dt.timedelta(1)
    serving.write()
    for kept in serving.phone.messages, serving.phone.beats, serving.phone.refused:
        kept.clear()
    return serving


def test_after_five_days_down_today_comes_first_and_the_rest_are_planned_or_named(serving):
    today, missed = serving.at_start
    assert f"{FIRST} version 1 published" in today["title"]
    assert "4 nights were missed" in missed["title"]
    assert "Not planned: 2024-01-04, 2024-01-05, 2024-01-07." in missed["message"]
    assert [days for days in range(5) if serving.has_plan(FIRST - dt.timedelta(days))] == [0, 2]


def test_a_good_night_calls_the_heartbeat_and_wakes_nobody(dock):
    assert dock.api.final_state(dock.start_run())["type"] == "COMPLETED"
    assert (dock.has_plan(), dock.phone.beats, dock.phone.messages) == (True, ["/s3cret"], [])


def test_plan_uses_the_server_of_serve_and_the_ui_is_unpacked_outside_the_installation(serving, tmp_path):
    env = prefect_environment(tmp_path)
    assert run([*CROSSDOCK, "plan", FIRST, "--site", serving.site.root, *QUICK_FLAGS], env).returncode == 0
    assert f"Planning {FIRST}" in [
        found["name"] for found in serving.api.ask("POST", "/flow_runs/filter", {})
    ]
    assert not (tmp_path / "prefect.db").exists()

    assert httpx.get(serving.api.url.removesuffix("api"), follow_redirects=True, trust_env=False).is_success
    assert any((serving.folder / "prefect" / "crossdock-ui").rglob("index.html"))


def test_the_desk_is_served_beside_it_and_its_plans_are_prefect_runs(serving):
    date = FIRST - dt.timedelta(100)
    serving.write(date)
    address = eventually(lambda: re.search(r"desk: (http://127\S+)", (serving.folder / "log").read_text()))[1]
    with httpx.Client(base_url=address, trust_env=False, timeout=TIMEOUT_SECONDS) as desk:
        job = desk.post(f"/days/{date}/plan", data={"seen_version": 0}).headers["location"]
        eventually(lambda: desk.get(f"{job}/progress").json()["over"])
        assert "Version 1 is published" in desk.get(job, follow_redirects=True).text
    runs = serving.api.ask("POST", "/flow_runs/filter", {})
    assert [found["state_type"] for found in runs if found["name"] == f"Planning {date}"] == ["COMPLETED"]


def test_a_second_serve_leaves_the_first_alone(serving):
    second = run([*CROSSDOCK, "serve", "--site", serving.site.root], serving.env)
    assert (second.returncode, "already" in second.stderr) == (1, True)


def test_a_run_that_hangs_is_stopped_and_the_night_is_planned(dock):
    dock.start_run()
    (hung,) = eventually(dock.runs)
    hung.suspend()
    dock.let_time_pass_until_gone([hung])
    assert "did not finish in time" in dock.hears("version 1 published")
    assert dock.has_plan()


@pytest.mark.parametrize("mishap", ["unmounted", "typo"])
def test_the_addresses_outlast_the_site_and_the_night_is_planned_once_it_is_mended(dock, mishap):
    root, file = dock.site.root, dock.site.settings_file
    if mishap == "unmounted":
        root.rename(root.with_name("away"))
    else:
        file.write_text(file.read_text("utf-8").replace("[notify]", "[notfy]"), "utf-8")
    dock.at(121)
    assert "crossdock.toml" in dock.hears(f"Nightly planning of {dock.date} failed")

    if mishap == "unmounted":
        root.with_name("away").rename(root)
    dock.write()
    dock.hears("version 1 published")
    assert len([message for message in dock.phone.messages if str(dock.date) in message["title"]]) == 2


def test_an_alarm_outlasts_an_outage_and_fits_a_short_address(dock):
    customers = [row | {"name": "Quán ốc " * 100} for row in rows("customers")]
    dock.write(customers=customers, arrivals=rows("arrivals", P3={"temperature_c": 4}, P2={"quantity": 1}))
    dock.phone.is_down, dock.phone.most_characters = True, 2000
    dock.at(3)
    eventually(lambda: any(len(message["message"]) > 2000 for message in dock.phone.refused))
    eventually(lambda: LocalState(dock.site).names("waiting"))
    dock.phone.is_down = False
    assert "Files:" in dock.hears("published: attention")


def test_a_night_is_planned_while_prefect_is_down_and_prefect_comes_back(dock):
    old = dock.api.trigger("nightly-dock", dt.datetime.now(ZONE) + dt.timedelta(1))
    (prefect,) = [child for child in dock.process.children() if child.children()]
    prefect.kill()
    dock.hears("Prefect has stopped")
    with closing(sqlite3.connect(dock.folder / "prefect" / "prefect.db", timeout=60)) as db, db:
        # As the scheduler leaves a night that passed while nothing was running.
        db.execute(
            "UPDATE flow_run SET auto_scheduled = 1, expected_start_time = ?1, "
            "next_scheduled_start_time = ?1 WHERE id = ?2",
            ["2020-01-01 00:00:00.000000", old["id"]],
        )
    dock.at(0)
    dock.hears("version 1 published")
    assert dock.api.final_state(old)["type"] == "CANCELLED"


@contextmanager
def no_room_for(processes):
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
    try:
        yield
    finally:
        for process in processes:
            with suppress(psutil.Error):
                process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)


def test_a_full_disk_is_told_from_memory_and_the_night_is_planned_when_there_is_room(dock):
    (dock.site.inbox(dock.date) / "orders.csv").unlink()
    night = dock.start_run()
    eventually(lambda: dock.api.state(night)["type"] == "RUNNING")
    with no_room_for([dock.process, *dock.process.children(recursive=True)]):
        dock.phone.is_down = True
        dock.write()
        dock.let_time_pass_until_gone(dock.runs())
        eventually(lambda: any("without Prefect" in message["message"] for message in dock.phone.refused))
        dock.phone.is_down = False
        assert "free space" in dock.hears(f"Nightly planning of {dock.date} failed")
    dock.at(200)
    dock.hears("version 1 published")


@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        ("toml", "is not a schedule"),
        ("site", "no such file"),
        ("port", "is in use"),
        ("database", "prefect.db"),
    ],
)
def test_a_start_that_fails_says_so_once(tmp_path, phone, mishap, words):
    nightly = {"cron": "2 o'clock"} if mishap == "toml" else {}
    site = write_site(tmp_path / "dock", date=FIRST, settings={"nightly": nightly})
    if mishap == "site":
        site = Site(tmp_path / "unmounted")
    (tmp_path / "prefect.db").write_bytes(b"rot" * 5000)
    env = prefect_environment(tmp_path, CROSSDOCK_NOTIFY=phone.url)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1] if mishap == "port" else free_port()
        for _ in range(1 if mishap == "database" else 2):  # That one takes a while.
            result = run([*CROSSDOCK, "serve", "--site", site.root, "--port", port], env)
            assert result.returncode == (2 if mishap in ("toml", "site") else 1)
            assert words in result.stderr
    (message,) = phone.messages
    assert "could not start" in message["title"]
    assert words in message["message"]
