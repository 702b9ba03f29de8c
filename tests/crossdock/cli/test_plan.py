import errno
import os
import signal
import sys
from textwrap import dedent

import pytest

from crossdock.cli import COMMANDS
from crossdock.cli.interrupt import INTERRUPTED
from tests.flows.support import (
    CROSSDOCK,
    QUICK_FLAGS,
    contents,
    eventually,
    invoke,
    is_being_planned,
    posix_only,
    press_ctrl_c,
    run,
    started,
    summary,
)
from tests.sites import BEST_TOTAL, DATE, read_csv, rows, write_site

pytestmark = pytest.mark.slow


def plan(site, *flags):
    return invoke("plan", DATE, "--site", site.root, "--direct", *QUICK_FLAGS, *flags)


def replan(site, *flags):
    return invoke("replan", DATE, "--site", site.root, "--direct", *QUICK_FLAGS, *flags)


def imported_by(*words):
    report = run([sys.executable, "-X", "importtime", *CROSSDOCK[1:], *words], os.environ)
    assert report.returncode == 0
    return {line.rpartition("|")[2].strip() for line in report.stderr.splitlines()}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_listed_command_has_help(name):
    assert name in invoke("--help").output
    assert invoke(name, "--help").exit_code == 0


def test_help_imports_no_heavy_library():
    assert not imported_by("--help") & {"pandas", "prefect", "numba", "duckdb", "pydantic"}


def test_direct_planning_never_imports_prefect(site):
    modules = imported_by("plan", DATE, "--site", site.root, "--direct", *QUICK_FLAGS)
    assert "pandas" in modules
    assert "prefect" not in modules


def test_plan_publishes_and_says_what_and_where(site):
    result = plan(site)
    assert result.exit_code == 0
    assert result.stdout.splitlines() == [
        "2027-01-04 version 1 published: ok",
        "2 trucks, 4 stops, 500 kg planned",
        "Cost 220,000 VND (fixed 180,000, travel 40,000)",
        f"Files: {site.plan(DATE)}",
    ]
    assert summary(site, DATE)["costs"]["total"] == BEST_TOTAL


def test_only_a_change_makes_a_version(site):
    plan(site)
    assert "version 1 unchanged" in plan(site).output
    assert "version 2 published" in plan(site, "--seed", 1).output


def test_exceptions_are_listed_as_text(tmp_path):
    arrivals = rows("arrivals", P3={"pallet_id": "[red]:ok:", "temperature_c": 4})
    result = plan(write_site(tmp_path, arrivals=arrivals))
    assert result.exit_code == 0
    assert "published: attention" in result.output
    assert "[red]:ok:" in result.output


def test_refused_input_exits_2_and_changes_nothing(tmp_path):
    site = write_site(tmp_path, orders=rows("orders", C2={"quantity": "many"}))
    before = contents(site.root)
    result = plan(site)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "many" in result.stderr
    assert contents(site.root) == before


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["plan", "04/01/2027"], "like 2027-01-04"),
        (["plan", DATE, "--seconds", 1, "--iterations", 5], "not both"),
        (["plan", DATE, "--seconds", "nan"], "--seconds is nan"),
        (["plan", DATE, "--threads", 0], "--threads is 0"),
        (["plan", DATE, "--seed", -1], "--seed is -1"),
        (["replan", DATE, "--now", "soon"], "--now"),
        (["backfill", "2027-01-05", DATE], "earlier date first"),
        (["backfill", "2020-01-01", "2020-01-05"], "No day from"),
    ],
)
def test_bad_arguments_are_refused_with_advice(site, words, advice):
    result = invoke(*words, "--site", site.root, "--direct")
    assert result.exit_code == 2
    assert advice in result.stderr


def test_the_site_defaults_to_the_environment(site, monkeypatch):
    monkeypatch.setenv("CROSSDOCK_SITE", str(site.root))
    assert invoke("plan", DATE, "--direct", *QUICK_FLAGS).exit_code == 0
    assert site.plan(DATE).is_dir()


@pytest.mark.parametrize(
    ("fault", "words"),
    [(OSError(errno.ENOSPC, "No space left"), "Free some disk space"), (KeyError("x"), "faults.log")],
)
def test_other_faults_exit_1_without_a_traceback(site, tmp_path, monkeypatch, fault, words):
    def fail(day):
        raise fault

    monkeypatch.setattr("flows.day.plan.balance", fail)
    monkeypatch.setattr("platformdirs.user_log_path", lambda *args, **kwargs: tmp_path)
    result = plan(site)
    assert result.exit_code == 1
    assert words in result.stderr
    assert "Traceback" not in result.output
    if words == "faults.log":
        assert "Traceback" in (tmp_path / words).read_text()


def test_vietnamese_survives_a_western_code_page(tmp_path):
    site = write_site(tmp_path / "Bình Điền")
    result = run(
        [*CROSSDOCK, "show", DATE, "--site", site.root / "Cá"], os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert "Bình Điền" in result.stderr


def test_replan_lists_what_changed_and_its_commitments_hold(tmp_path):
    site = write_site(
        tmp_path, trucks=[*rows("trucks"), rows("trucks")[1] | {"truck_id": "T3", "fixed_cost": 90000}]
    )
    plan(site)
    result = replan(site, "--now", "05:00", "--without-truck", "T2")
    assert result.exit_code == 0
    assert "T3" in result.output.partition("Changes since version 1:")[2]

    assert plan(site, "--seed", 5).exit_code == 0
    assert {trip["truck_id"] for trip in read_csv(site.plan(DATE) / "routes.csv")} == {"T1", "T3"}


def test_a_persons_own_python_files_are_not_run_in_place_of_the_products(site):
    for name in "tasks", "flows", "solver", "schemas":
        (site.root / f"{name}.py").write_text("raise SystemExit('impostor')")
    assert "There is no plan" in run([*CROSSDOCK, "status"], os.environ, cwd=site.root).stdout


def test_replan_needs_a_plan(site):
    assert replan(site, "--now", "05:00").exit_code == 2
    assert not site.plans.exists()


@posix_only
def test_ctrl_c_leaves_the_published_plan_as_it_was(site, tmp_path):
    plan(site)
    before = contents(site.plans)
    for lock in site.root.rglob("*.lock"):
        lock.unlink()
    words = [*CROSSDOCK, "plan", DATE, "--site", site.root, "--direct", "--seconds", 3600, "--threads", 1]
    with started(words, os.environ, log := tmp_path / "log") as process:
        eventually(lambda: is_being_planned(site, DATE))
        press_ctrl_c(process)
        assert process.wait(60) == 1
    assert log.read_text().strip().startswith("Stopped.")
    assert contents(site.plans) == before


@posix_only
def test_ctrl_c_works_while_the_main_thread_is_in_compiled_code(tmp_path):
    script = dedent("""
        import hashlib
        from crossdock.cli.interrupt import prompt_interrupt
        with prompt_interrupt():
            print("busy", flush=True)
            hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
    """)
    with started([sys.executable, "-c", script], os.environ, log := tmp_path / "log") as process:
        eventually(lambda: "busy" in log.read_text())
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 1
    assert "Stopped." in log.read_text()


@posix_only
@pytest.mark.parametrize(
    "library",
    [
        "with contextlib.suppress(KeyboardInterrupt): ctrl_c()",
        "with contextlib.ExitStack() as stack: stack.callback(int, 'a fault of its own'); ctrl_c()",
        "ctypes.CFUNCTYPE(None)(ctrl_c)()",
    ],
)
def test_ctrl_c_stops_whatever_a_library_makes_of_it(library):
    script = dedent(f"""
        import contextlib, ctypes, signal
        from crossdock.cli.interrupt import prompt_interrupt
        def ctrl_c():
            signal.raise_signal(signal.SIGINT)
        with prompt_interrupt():
            {library}
    """)
    result = run([sys.executable, "-c", script], os.environ)
    assert result.returncode == 1
    assert (result.stdout + result.stderr).strip() == str(INTERRUPTED)
