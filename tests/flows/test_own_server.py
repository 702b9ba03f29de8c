"""`plan` and `serve` on a machine with no Prefect server. They share one Prefect home, as they do in use."""

import datetime as dt
import socket
from zoneinfo import ZoneInfo

import httpx
import pytest

from tests.flows.support import (
    CROSSDOCK,
    QUICK_FLAGS,
    Api,
    are_gone,
    eventually,
    free_port,
    is_being_planned,
    posix_only,
    prefect_environment,
    run,
    started,
    summary,
)
from tests.sites import BEST_TOTAL, DATE, write_site

pytestmark = pytest.mark.server


@pytest.fixture(scope="module")
def env(tmp_path_factory):
    return prefect_environment(tmp_path_factory.mktemp("prefect"))


def test_plan_needs_no_server_and_says_only_its_summary(site, env):
    result = run([*CROSSDOCK, "plan", DATE, "--site", site.root, *QUICK_FLAGS], env)
    assert result.returncode == 0
    assert [line for line in result.stderr.splitlines() if not line.startswith("Compiling")] == []
    assert result.stdout.startswith("2027-01-04 version 1 published: ok\n")
    assert summary(site, DATE)["costs"]["total"] == BEST_TOTAL


def test_a_dead_server_is_named_with_the_ways_round_it(site, env):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://planner:s3cret@127.0.0.1:{deaf.getsockname()[1]}/api"
        result = run([*CROSSDOCK, "plan", DATE, "--site", site.root], env | {"PREFECT_API_URL": url})
    assert result.returncode == 1
    assert "does not answer" in result.stderr
    assert "--direct" in result.stderr
    assert "s3cret" not in result.stderr


@posix_only
def test_serve_plans_on_schedule_and_by_hand_and_survives_a_power_cut(env, tmp_path, phone):
    today = dt.datetime.now(ZoneInfo("Asia/Ho_Chi_Minh")).date()
    settings = {"notify": {"urls": [phone.url], "when_ok": True}}
    for date in DATE, today + dt.timedelta(2), today + dt.timedelta(3):  # Midnight may pass during the test.
        site = write_site(
            tmp_path / "dock", date=date, settings=settings | {"nightly": {"cron": "0 0 29 2 *"}}
        )
    api = Api(port := free_port())
    serve = [*CROSSDOCK, "serve", "--site", site.root, "--port", port, *QUICK_FLAGS]

    with started(serve, env, log := tmp_path / "first.log") as process:
        eventually(lambda: f"http://127.0.0.1:{port}" in log.read_text())
        assert httpx.get(f"http://127.0.0.1:{port}/", follow_redirects=True, trust_env=False).is_success
        stranger = httpx.get(f"{api.url}/health", headers={"Origin": "http://example.test"}, trust_env=False)
        assert "access-control-allow-origin" not in stranger.headers
        cut_off = api.trigger("manual-dock", date=str(DATE), seconds=3600, threads=1)
        eventually(lambda: is_being_planned(site, DATE))

    nightly = {"cron": "* * * * *", "days_ahead": 2, "settle_seconds": 0}
    write_site(site.root, settings=settings | {"nightly": nightly})
    with started(serve, env, log := tmp_path / "second.log") as process:
        eventually(lambda: f"http://127.0.0.1:{port}" in log.read_text())
        assert api.final_state(cut_off)["type"] == "CRASHED"
        assert phone.about("Planning 2027-01-04 crashed")

        manual = api.trigger("manual-dock", date=str(DATE), iterations=200, threads=1)
        assert api.final_state(manual)["type"] == "COMPLETED"
        assert summary(site, DATE)["costs"]["total"] == BEST_TOTAL

        scheduled = eventually(lambda: api.runs("nightly-dock"))[0]
        assert scheduled["auto_scheduled"]
        assert api.final_state(scheduled)["type"] == "COMPLETED"
        start = dt.datetime.fromisoformat(scheduled["expected_start_time"])
        date = start.astimezone(ZoneInfo("Asia/Ho_Chi_Minh")).date() + dt.timedelta(2)
        assert summary(site, date)["costs"]["total"] == BEST_TOTAL
        assert phone.about(f"{date} version")

        family = process.children(recursive=True)
        process.terminate()
        assert process.wait(120) == 0
        eventually(lambda: are_gone(family))
