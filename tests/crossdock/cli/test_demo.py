import datetime as dt
import json
import re
from functools import partial

import pytest
from click.testing import CliRunner

from crossdock.cli import cli
from crossdock.demo import FIRST_DATE, TROUBLED_DATE
from schemas.options import PlanOptions
from schemas.site import Site
from tasks.store import load_actuals
from tests import sites


def run(*arguments):
    return CliRunner().invoke(cli, arguments)


def check_the_rules_matter(site):
    routes, stops, loads = (
        sites.read_csv(site / f"plans/{FIRST_DATE}/{name}.csv") for name in ("routes", "stops", "loads")
    )
    customers, trucks = (sites.read_csv(site / f"master/{name}.csv") for name in ("customers", "trucks"))

    def fill(trip, unit):
        return float(trip[f"load_{unit}"]) / float(trip[f"capacity_{unit}"])

    assert any(fill(trip, "volume") > max(0.95, fill(trip, "kg")) for trip in routes)
    assert {trip["door"] for trip in routes} == {"1", "2"}
    inner = {customer["customer_id"] for customer in customers if customer["zone"]}
    tags = {truck["truck_id"]: truck["tags"] for truck in trucks}
    in_the_ban = [
        stop for stop in stops if stop["customer_id"] in inner and "06" <= stop["delivers_at"] < "09"
    ]
    assert {tags[stop["truck_id"]] for stop in in_the_ban} == {"van"}
    supermarkets = {customer["customer_id"] for customer in customers if "Siêu thị" in customer["name"]}
    short_dated = {pick["customer_id"] for pick in loads if pick["best_before"] < "2027-03"}
    assert short_dated
    assert not short_dated & supermarkets


def check_the_closed_days(site):
    first, eventful, late, troubled = (load_actuals(site, FIRST_DATE + dt.timedelta(n)) for n in range(4))
    assert ([day.is_closed for day in (first, eventful, late)], troubled) == ([True] * 3, None)
    assert (first.picks["received_kg"] == first.picks["planned_kg"]).all()
    assert (eventful.picks[["returned_kg", "missing_kg", "weighed_kg"]].sum() > 0).all()
    assert late.stops["late_minutes"].max() > 0
    assert late.stops["cash"].sum() > 0
    (owed,) = eventful.lines[eventful.lines["owed"]].itertuples()
    in_the_files, in_the_plan = (
        next(row for row in sites.read_csv(path) if (row["customer_id"], row["product_id"]) == owed[1:3])
        for path in (site.inbox(late.date) / "orders.csv", site.plan(late.date) / "dispatch.csv")
    )
    assert float(in_the_plan["ordered_kg"]) >= 10 * (int(in_the_files["quantity"]) + 2)


@pytest.mark.slow
def test_the_demo_is_planned_and_its_suggestions_work(tmp_path, monkeypatch):
    monkeypatch.setattr("crossdock.cli.demo.PlanOptions", partial(PlanOptions, threads=1))
    monkeypatch.setattr("crossdock.cli.demo.ITERATIONS", 400)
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
    check_the_rules_matter(site)
    check_the_closed_days(Site(site))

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
