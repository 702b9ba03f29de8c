import json
import re
from functools import partial

from click.testing import CliRunner

from crossdock.cli import cli
from crossdock.demo import TROUBLED_DATE
from schemas.options import PlanOptions
from tests import sites


def run(*arguments):
    return CliRunner().invoke(cli, arguments)


def test_the_demo_is_planned_and_its_suggestions_work(tmp_path, monkeypatch):
    monkeypatch.setattr("crossdock.cli.demo.PlanOptions", partial(PlanOptions, iterations=2000, threads=1))
    monkeypatch.chdir(tmp_path)
    result = run("demo")
    assert result.exit_code == 0, result.output
    site = tmp_path / "demo-site"
    summaries = [json.loads(path.read_text("utf-8")) for path in sorted(site.glob("plans/*/summary.json"))]
    assert [summary["status"] for summary in summaries] == ["ok", "ok", "ok", "attention"]
    causes = {row["cause"] for row in sites.read_csv(site / f"plans/{TROUBLED_DATE}/exceptions.csv")}
    assert causes >= {"temperature", "expired", "late_pallet", "supply"}
    assert [(tmp_path / page).exists() for page in re.findall(r"  (\S+report\.html)", result.output)] == [
        True
    ] * 2

    # A second run keeps what a person has edited.
    with (site / "crossdock.toml").open("a") as settings:
        settings.write("# mine\n")
    before = sites.contents(site)
    assert run("demo").exit_code == 0
    assert sites.contents(site) == before

    monkeypatch.chdir(site)
    suggestions = re.findall(r"^  crossdock (.+?) +#", result.output, re.MULTILINE)
    assert suggestions
    for suggestion in suggestions:
        arguments = [word for word in suggestion.split() if word != "--open"]
        quickly = (
            ["--direct", "--iterations", "200", "--threads", "1"] if arguments[0].endswith("plan") else []
        )
        followed = run(*arguments, *quickly)
        assert followed.exit_code == 0, followed.output


def test_a_real_site_is_never_overwritten(tmp_path):
    sites.write_site(tmp_path)
    before = sites.contents(tmp_path)
    result = run("demo", str(tmp_path))
    assert result.exit_code == 2
    assert "holds other files" in result.output
    assert sites.contents(tmp_path) == before
