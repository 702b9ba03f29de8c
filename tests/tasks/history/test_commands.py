import csv
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from click.testing import CliRunner

from crossdock.cli import cli
from schemas.site import Site
from tasks.store import database
from tasks.store.versions import load_version
from tests.sites import DATE, write_site
from tests.tasks.store.plans import assert_in_agreement, held_open, publish_seed

MANUAL = (Path(__file__).parents[3] / "docs" / "reference" / "history.md").read_text("utf-8")


def run(site, *arguments, status=0):
    result = CliRunner().invoke(cli, [*map(str, arguments), "--site", str(site.root)])
    assert result.exit_code == status, result.output
    return result


def examples(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


@pytest.fixture
def site(past, tmp_path, monkeypatch):
    """A copy that the test may change."""
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    return Site(shutil.copytree(past.root, tmp_path / "my-site"))


@pytest.fixture
def browser(monkeypatch):
    pages = []
    monkeypatch.setattr(
        "webbrowser.open", lambda url: not pages.append(Path(url2pathname(urlparse(url).path)))
    )
    return pages


@pytest.mark.slow
def test_the_manuals_commands_run(site, browser, monkeypatch):
    monkeypatch.chdir(site.root.parent)
    commands = [shlex.split(line, comments=True) for block in examples("sh") for line in block.splitlines()]
    assert len(commands) > 10
    for _, *arguments in commands:
        assert "No rows" not in run(site, *arguments).stdout


@pytest.mark.parametrize("text", examples("sql"), ids=lambda text: text.partition("\n")[0])
def test_the_manuals_queries_find_rows(past, text):
    assert json.loads(run(past, "sql", text, "--format", "json").stdout)


def test_each_format_keeps_text_as_text(past, tmp_path):
    def recall(*options):
        return run(past, "history", "recall", "--lot", "L7", *options).stdout

    assert " =Ốc " in recall()
    assert "a [2J b" in run(past, "sql", "SELECT 'a' || chr(27) || '[2J' || chr(10) || 'b' AS name").stdout
    (record,) = json.loads(recall("--format", "json"))
    assert (record["customer_name"], record["kg"], record["plan_date"]) == ("=Ốc", 120, "2027-02-01")
    recall("--out", tmp_path / "recall.csv")
    assert (tmp_path / "recall.csv").read_bytes().startswith(b"\xef\xbb\xbfplan_date,")
    (row,) = csv.DictReader(io.StringIO(recall("--format", "csv")))
    assert (row["customer_name"], row["kg"], row["plan_date"]) == ("'=Ốc", "120", "2027-02-01")


def test_any_value_that_sql_gives_can_be_written(past):
    text = "SELECT -1.5 AS a, 'nan'::DOUBLE AS a, [DATE '2027-01-04'] AS b, NULL AS c, -2 AS d"
    assert json.loads(run(past, "sql", text, "--format", "json").stdout) == [
        {"a": -1.5, "a_": None, "b": ["2027-01-04"], "c": None, "d": -2}
    ]
    assert run(past, "sql", text, "--format", "csv").stdout.splitlines()[1] == "-1.5,NaN,[2027-01-04],,-2"


@pytest.mark.parametrize(
    "text",
    [
        "DELETE FROM archive.loads",
        "SELECT 1; DROP VIEW plans",
        "COPY plans TO 'out.csv'",
        "COPY plans TO 'history.duckdb'",
        "COPY (PIVOT plans ON status) TO 'history.duckdb.wal'",
        "SET enable_external_access = true",
        "ATTACH 'other.duckdb'",
        "FROM read_text('crossdock.toml')",
        "FROM 'master/customers.csv'",
        "FROM glob('*')",
        "SELEC 1",
        "SELECT nothing FROM plans",
        "",
    ],
)
def test_sql_changes_nothing_and_reads_no_other_file(past, text, monkeypatch):
    monkeypatch.chdir(past.root)
    before = {path: path.stat().st_mtime_ns for path in past.root.iterdir()}

    assert run(past, "sql", text, status=2).stdout == ""
    assert {path: path.stat().st_mtime_ns for path in past.root.iterdir()} == before


def test_an_answer_is_not_written_over_the_history(site):
    run(site, "history", "costs", "--out", site.history_file, status=2)
    run(site, "history", "report", "--out", site.settings_file, status=2)
    assert (
        "Cannot write" in run(site, "history", "costs", "--out", site.root / "no" / "a.csv", status=1).stderr
    )


def test_show_gives_any_version(past):
    current = run(past, "show", DATE).stdout
    for expected in "version 2: ok", "222,000 VND", "C1 > C2", str(past.plan(DATE)):
        assert expected in current
    assert "version 1 (replaced by version 2)" in run(past, "show", DATE, "--version", 1).stdout
    assert "held, temperature: Too warm." in run(past, "show", "2027-01-05").stdout
    assert "Its current version is 2" in run(past, "show", DATE, "--version", 3, status=1).stderr
    assert "nearest planned day is 2027-02-01" in run(past, "show", "2027-01-30", status=1).stderr


def test_show_opens_the_days_report_or_draws_an_earlier_one(site, browser):
    shutil.rmtree(site.plan(DATE))
    assert "history repair 2027-01-04" in run(site, "show", DATE).stderr
    run(site, "history", "repair", DATE)

    run(site, "show", DATE, "--open")
    run(site, "show", DATE, "--open", "--version", 1)

    assert browser[0] == site.plan(DATE) / "report.html"
    assert "222,000" in browser[0].read_text("utf-8")
    assert "220,000" in browser[1].read_text("utf-8")


def test_a_site_with_no_history_says_so(tmp_path):
    assert "no history yet" in run(Site(tmp_path), "history", "costs", status=1).stderr
    assert "no plans yet" in run(Site(tmp_path), "show", DATE, status=1).stderr
    assert list(tmp_path.iterdir()) == []
    assert "no plans yet" in run(write_site(tmp_path), "history", "repair", status=1).stderr


def test_a_history_that_is_locked_behind_or_missing_says_so(site):
    with held_open(site):
        publish_seed(site, load_version(site, DATE).day, seed=1)
        assert "open in another program" in run(site, "history", "costs", status=1).stderr
        assert "version 3" in run(site, "show", DATE).stdout
        assert "backfill 2027-01-05 2027-02-01" in run(site, "show", "2027-02-01").stdout

    assert "behind: it lacks version 3 of 2027-01-04" in run(site, "sql", "FROM plans").stderr
    assert "behind" in run(site, "history", "recall", "--lot", "NEW", status=2).stderr
    site.history_file.unlink()
    assert "history repair" in run(site, "history", "costs", status=1).stderr

    run(site, "history", "repair")
    assert run(site, "history", "costs").stderr == ""
    assert_in_agreement(site)


def test_reading_the_history_imports_nothing_heavy(site):
    code = """
import sys
from crossdock.cli import cli
for line in "show 2027-01-04", "history recall --lot L1", "history report", "sql FROM(plans)":
    cli(line.split(), standalone_mode=False)
assert not {"pandas", "pandera", "prefect", "numba"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-X", "utf8", "-c", code], cwd=site.root, check=True, capture_output=True)
    assert "Kho Bình Điền" in (site.root / "trends.html").read_text("utf-8")


def test_decimals_line_up_in_a_table(site):
    values = "SELECT kg::DOUBLE AS kg FROM (VALUES (1200), (0.5), (2.25)) AS amounts(kg)"
    assert run(site, "sql", values).stdout.splitlines()[2:] == ["1,200.00", "    0.50", "    2.25"]
