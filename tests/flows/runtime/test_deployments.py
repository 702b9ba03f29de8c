"""prefect.yaml and the commands, against one real Prefect server and process worker."""

import datetime as dt
import shutil
import sys
import sysconfig
from pathlib import Path
from textwrap import dedent
from zoneinfo import ZoneInfo

import psutil
import pytest

from tasks.clock import Clock
from tests.flows.support import (
    CROSSDOCK,
    QUICK_FLAGS,
    Api,
    eventually,
    free_port,
    invoke,
    is_being_planned,
    kill,
    posix_only,
    prefect_environment,
    press_ctrl_c,
    run,
    started,
    summary,
    with_impostors,
)
from tests.sites import BEST_TOTAL, DATE, rows, write_site

pytestmark = pytest.mark.server

CHECKOUT = Path(__file__).parents[3]
PREFECT = (sys.executable, "-m", "prefect")
QUICK = {"iterations": 2000, "threads": 1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect")


@pytest.fixture(scope="module")
def api(folder):
    api = Api(port := free_port())
    words = [*PREFECT, "server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui"]
    with started(words, prefect_environment(folder), folder / "server.log"):
        eventually(lambda: api.ask("GET", "/health"))
        yield api


@pytest.fixture(scope="module")
def env(folder, api):
    return prefect_environment(folder, PREFECT_API_URL=api.url, CROSSDOCK_SITE=str(folder / "site"))


@pytest.fixture(scope="module")
def worker(folder, api, env):
    words = [
        shutil.which("prefect", path=sysconfig.get_path("scripts")),
        "worker",
        "start",
        "--pool",
        "crossdock",
        "--type",
        "process",
        "--install-policy",
        "never",
    ]
    with started(words, env, folder / "worker.log", cwd=with_impostors(folder / "home")) as process:
        eventually(
            lambda: [pool for pool in api.ask("POST", "/work_pools/filter", {}) if pool["status"] == "READY"]
        )
        deploying = run([*PREFECT, "--no-prompt", "deploy", "--all"], env, cwd=CHECKOUT)
        assert deploying.returncode == 0, deploying.stdout + deploying.stderr
        yield process


def test_a_scheduled_run_plans_its_date_on_the_workers_site(api, worker, folder):
    # The second, since the first may be due at any moment.
    scheduled = eventually(lambda: api.runs("nightly")[1:])[0]
    start = dt.datetime.fromisoformat(scheduled["expected_start_time"]).astimezone(
        ZoneInfo("Asia/Ho_Chi_Minh")
    )
    assert (scheduled["auto_scheduled"], start.time()) == (True, dt.time(2))

    site = write_site(folder / "site", date=start.date(), settings={"nightly": {"settle_seconds": 0}})
    due_now = {"type": "SCHEDULED", "state_details": {"scheduled_time": dt.datetime.now(dt.UTC).isoformat()}}
    api.ask("POST", f"/flow_runs/{scheduled['id']}/set_state", {"state": due_now, "force": True})

    assert api.final_state(scheduled)["type"] == "COMPLETED"
    assert summary(site, start.date())["costs"]["total"] == BEST_TOTAL


def test_the_manual_form_is_typed(api, worker):
    assert set(api.deployments()) == {"nightly", "manual", "replan", "backfill", "close"}
    form = api.deployments()["manual"]["parameter_openapi_schema"]
    assert form["required"] == ["date"]
    assert form["properties"]["date"]["format"] == "date"
    assert form["properties"]["method"]["enum"] == ["anneal", "paper", "exact"]
    assert form["properties"]["seed"]["type"] == "integer"


def test_a_manual_run_that_needs_a_person_records_and_tells(api, worker, tmp_path, phone):
    site = write_site(
        tmp_path,
        settings={"notify": {"urls": ["nonsense://s3cret", phone.url]}},
        arrivals=rows("arrivals", P2={"temperature_c": -3}),
    )
    manual = api.trigger("manual", date=str(DATE), site=str(site.root), **QUICK)
    assert api.final_state(manual)["type"] == "COMPLETED"
    assert summary(site, DATE)["status"] == "attention"
    assert "P2" in phone.about("2027-01-04 version 1 published: attention")["message"]

    artifacts = {found["type"]: found["data"] for found in api.belonging_to(manual, "artifacts")}
    assert "Cost" in artifacts["markdown"]
    assert "temperature" in artifacts["table"]
    steps = {"ingest", "validate", "balance", "solve", "audit", "publish"}
    eventually(lambda: {task["name"] for task in api.belonging_to(manual, "task_runs")} >= steps)

    logs = api.ask("POST", "/logs/filter", {"logs": {"flow_run_id": {"any_": [manual["id"]]}}})
    assert "s3cret" not in str([logs, artifacts])

    again = api.trigger(
        "replan", date=str(DATE), now="5h00", without_trucks=["T2"], site=str(site.root), **QUICK
    )
    assert api.final_state(again)["type"] == "COMPLETED"
    assert "Changes since version 1" in phone.about("version 2")["message"]

    (site.root / "evening.csv").write_text("customer_id,quantity\nC1,0\n")
    closing = api.trigger("close", date=str(DATE), file="evening.csv", site=str(site.root))
    assert api.final_state(closing)["type"] == "COMPLETED"
    assert "is closed, as record 1" in api.belonging_to(closing, "artifacts")[0]["data"]


def test_a_draft_wakes_nobody_whether_it_needs_a_person_or_fails(api, env, tmp_path, phone):
    site = write_site(tmp_path / "site", settings={"notify": {"urls": [phone.url]}})
    (what_if := tmp_path / "what-if").mkdir()
    words = [*CROSSDOCK, "plan", DATE, "--site", site.root, "--draft", "a", "--with", what_if, *QUICK_FLAGS]
    assert run(words, env).returncode == 2
    (what_if / "trucks.csv").write_text("truck_id,capacity_kg,available_from\nT1,100,05:00\n")
    assert "draft a saved, not published: attention" in run(words, env).stdout
    assert (site.drafts(DATE) / "a" / "stops.csv").exists()
    assert not site.plans.exists()
    assert not phone.messages


def test_files_that_never_came_are_reported_and_not_retried(api, worker, tmp_path, phone):
    site = write_site(
        tmp_path,
        settings={"notify": {"urls": [phone.url]}, "nightly": {"wait_minutes": 0, "days_ahead": 7}},
        date=dt.date(2020, 1, 1),
    )
    nightly = api.trigger("nightly", site=str(site.root))
    assert api.final_state(nightly)["type"] == "FAILED"
    assert "No arrivals or orders file had come" in eventually(lambda: phone.about("failed"))["message"]
    failed = eventually(
        lambda: [task for task in api.belonging_to(nightly, "task_runs") if task["state_type"] == "FAILED"]
    )
    assert [task["run_count"] for task in failed] == [1]


def test_a_killed_run_is_reported(api, worker, tmp_path, phone):
    site = write_site(tmp_path, settings={"notify": {"urls": [phone.url]}})
    manual = api.trigger("manual", date=str(DATE), site=str(site.root), seconds=3600, threads=1)
    eventually(lambda: is_being_planned(site, DATE))
    kill(
        eventually(lambda: [child for child in worker.children(recursive=True) if _holds_a_lock(child, site)])
    )
    assert api.final_state(manual)["type"] == "CRASHED"
    eventually(lambda: phone.about("Planning 2027-01-04 crashed"))


def test_a_run_that_does_not_end_is_stopped_and_the_alarm_outlasts_an_outage(api, worker, tmp_path, phone):
    nightly = {"plan_minutes": 0.01, "settle_seconds": 0}
    site = write_site(tmp_path, settings={"notify": {"urls": [phone.url]}, "nightly": nightly})
    phone.refusals.extend([503] * 4)
    manual = api.trigger("manual", date=str(DATE), site=str(site.root), iterations=10**14, threads=1)
    assert api.final_state(manual)["name"] == "TimedOut"
    assert "plan_minutes" in phone.about("Planning 2027-01-04 failed")["message"]


def _holds_a_lock(process, site):
    try:
        return any(Path(file.path).is_relative_to(site.root) for file in process.open_files())
    except psutil.Error:
        return False


@posix_only
def test_ctrl_c_stops_a_run_on_the_configured_server_and_wakes_nobody(api, env, tmp_path, phone):
    site = write_site(tmp_path / "site", settings={"notify": {"urls": [phone.url]}})
    words = [*CROSSDOCK, "plan", DATE, "--site", site.root, "--seconds", 3600, "--threads", 1]
    with started(words, env, log := tmp_path / "log") as process:
        eventually(lambda: is_being_planned(site, DATE))
        press_ctrl_c(process)
        assert process.wait(60) == 1
    assert log.read_text().strip().startswith("Stopped.")
    assert str(site.root) in [
        found["parameters"].get("site") for found in api.ask("POST", "/flow_runs/filter", {})
    ]
    assert not site.plan(DATE).exists()
    assert not phone.messages


def test_a_read_that_fails_once_is_tried_again(env, site):
    script = dedent("""
        from flows.day import plan as daily
        from crossdock.cli import main

        faults, read = [OSError(5, "The share dropped")], daily.ingest

        def ingest(*args):
            if faults:
                raise faults.pop()
            return read(*args)

        daily.ingest = ingest
        main()
    """)
    result = run([sys.executable, "-c", script, "plan", DATE, "--site", site.root, *QUICK_FLAGS], env)
    assert (result.returncode, result.stderr) == (0, "")
    assert summary(site, DATE)["version"] == 1


def test_a_backfill_and_a_simulation_solve_on_a_dask_cluster(api, env, tmp_path):
    from distributed import Client, LocalCluster

    dates = [DATE + dt.timedelta(days) for days in range(3)]
    for date in dates:
        site = write_site(tmp_path, date=date)
    with (
        LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        flags = "--site", site.root, "--scheduler", cluster.scheduler_address, *QUICK_FLAGS
        result = run([*CROSSDOCK, "backfill", dates[0], dates[-1], *flags], env)
        tried = run([*CROSSDOCK, "simulate", dates[0], dates[1], "--out", tmp_path / "out", *flags], env)
        solved = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert (result.returncode, result.stderr) == (0, "")
    assert "3 published" in result.stdout
    assert (tried.stderr, "As it is: 440,000 VND" in tried.stdout) == ("", True)
    assert sum(solved.values()) == 5
    assert [summary(site, date)["costs"]["total"] for date in dates] == [BEST_TOTAL] * 3


def test_a_power_cut_is_told_by_status(api, env, worker, tmp_path, phone, monkeypatch):
    """Last, because the worker does not come back."""
    site = write_site(tmp_path, date=dt.date(2020, 1, 1), settings={"notify": {"urls": [phone.url]}})
    night = api.trigger("nightly", site=str(site.root))
    eventually(lambda: api.state(night)["type"] == "RUNNING")
    kill([worker, *worker.children(recursive=True)])

    monkeypatch.setattr(Clock, "now", lambda self: dt.datetime.fromisoformat("2027-01-04T05:00+07:00"))
    assert [invoke("status", "--site", site.root, "--notify").exit_code for _ in range(2)] == [1, 1]
    assert api.state(night)["type"] == "RUNNING"
    assert [message["title"] for message in phone.messages] == ["Kho Bình Điền: no whole plan for 2027-01-04"]

    next_night = dedent(f"""
        import datetime as dt
        from prefect import get_client
        from flows.runtime.housekeeping import report_abandoned_nights

        run = get_client(sync_client=True).read_flow_run("{night["id"]}")
        run.start_time += dt.timedelta(days=1)
        report_abandoned_nights(run, dt.timedelta(hours=3))
    """)
    assert run([sys.executable, "-c", next_night], env).returncode == 0
    assert api.state(night)["type"] == "CRASHED"
