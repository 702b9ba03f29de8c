"""`plan` and `serve` on a machine with no Prefect server. They share one Prefect home, as they do in use."""

import datetime as dt
import socket
from contextlib import contextmanager
from zoneinfo import ZoneInfo

import httpx
import pytest

from tests.flows.support import (
    CROSSDOCK,
    QUICK_FLAGS,
    TIMEOUT_SECONDS,
    Api,
    are_gone,
    eventually,
    free_port,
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


@contextmanager
def serving(site, env, log):
    """The desk is given the port that Prefect takes first, which must cost nothing but the desk."""
    port = free_port()
    words = [*CROSSDOCK, "serve", "--site", site.root, "--port", port, "--desk-port", port, *QUICK_FLAGS]
    with started(words, env, log) as process:
        eventually(lambda: f"The desk cannot listen at http://127.0.0.1:{port}" in log.read_text())
        yield process, Api(port)


def has_fired(night):
    return night["auto_scheduled"] and night["state_type"] != "SCHEDULED"


def _leave_a_renamed_sites_deployment(api, folder):
    served = api.deployments()["nightly-dock"]
    copy = {key: served[key] for key in ("flow_id", "entrypoint", "tags")}
    left = {"name": "nightly-old", "parameters": {"site": str(folder)}, "enforce_parameter_schema": False}
    api.ask("POST", "/deployments/", copy | left | {"schedules": [{"schedule": {"cron": "0 2 * * *"}}]})


def dock_date(moment):
    return moment.astimezone(ZoneInfo("Asia/Ho_Chi_Minh")).date()


@posix_only
def test_serve_plans_on_schedule_and_by_hand_and_outlives_a_power_cut(env, tmp_path, phone):
    def write(date=DATE, **nightly):
        settings = {"notify": {"urls": [phone.url], "when_ok": True}, "nightly": nightly}
        return write_site(tmp_path / "dock", date=date, settings=settings)

    site = write(cron="0 0 29 2 *", days_ahead=2, settle_seconds=3600)
    with serving(site, env, log := tmp_path / "first.log") as (process, api):
        ui = api.url.removesuffix("api")
        assert httpx.get(ui, follow_redirects=True, trust_env=False).is_success
        stranger = httpx.get(f"{api.url}/health", headers={"Origin": "http://example.test"}, trust_env=False)
        assert "access-control-allow-origin" not in stranger.headers
        _leave_a_renamed_sites_deployment(api, tmp_path / "old")
        cut_off = api.trigger("nightly-dock")
        eventually(lambda: "load_version" in log.read_text())

    date = dock_date(dt.datetime.fromisoformat(cut_off["expected_start_time"])) + dt.timedelta(2)
    for day in date, date + dt.timedelta(1):  # Midnight may pass during the test.
        write(day, cron="* * * * *", days_ahead=2, settle_seconds=0)
    with serving(site, env, tmp_path / "second.log") as (process, api):
        assert set(api.deployments()) == {
            f"{kind}-dock" for kind in ("nightly", "manual", "replan", "backfill", "close")
        }
        assert api.final_state(cut_off)["type"] == "CRASHED"
        assert phone.about(f"Nightly planning of {date} crashed")
        assert [found["key"] for found in api.belonging_to(cut_off, "artifacts")] == ["summary-failure"]
        manual = api.trigger("manual-dock", date=str(DATE), iterations=2000, threads=1)
        on_schedule = eventually(lambda: [night for night in api.runs("nightly-dock") if has_fired(night)])[0]
        # On a slow machine a run every minute would pile up.
        api.ask("POST", f"/deployments/{on_schedule['deployment_id']}/pause_deployment")
        (again,) = [night for night in api.runs("nightly-dock")[:2] if night["id"] != cut_off["id"]]
        assert again["expected_start_time"] == cut_off["expected_start_time"]
        assert [api.final_state(each)["name"] for each in (manual, on_schedule, again)] == ["Completed"] * 3
        assert [summary(site, day)["costs"]["total"] for day in (DATE, date)] == [BEST_TOTAL] * 2
        assert phone.about(f"{DATE} version 1 published: ok")

        stopped = api.trigger("backfill-dock", first=str(DATE), last=str(DATE), seconds=3600, threads=1)
        eventually(lambda: api.belonging_to(stopped, "task_runs"))
        family = process.children(recursive=True)
        process.terminate()
        assert process.wait(TIMEOUT_SECONDS) == 0
        assert phone.about(f"Backfill of {DATE} to {DATE} crashed")
        eventually(lambda: are_gone(family))
