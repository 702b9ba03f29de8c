"""The history of a day that is planned again with the rules of load and time."""

from dataclasses import replace

import pytest

from schemas.columns import frame
from schemas.options import PlanOptions
from schemas.outputs import ROUTES
from schemas.site import Site
from tasks.balance.holds import held_pallets
from tasks.history import ask, overview, query
from tasks.history.tracing import recall
from tasks.publish import publish
from tasks.store.versions import Catalogue
from tests.sites import DATE, read_day, rows
from tests.tasks.store.plans import make_plan, publish_seed, tiny_day

SPLIT = [("T1", 1, "C1", "SHRIMP", 100, "P1", "L1", 60), ("T2", 2, "C1", "SHRIMP", 100, "P1", "L1", 40)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("rules"))
    day = read_day(
        site.root,
        products=rows("products", FISH={"max_temperature_c": -22}),
        holds="lot,supplier,reason\nl2,tom ca mau,Recall\nL3,,",
        closures="place,from,until\nC2,11:00,12:00",
        traffic="from,until,speed_pct,weekdays\n06:00,08:00,60,mon",
    )
    plan = make_plan(day, SPLIT, late=5)
    routes = plan.routes.assign(
        load_volume=[1, 2], capacity_volume=[4, None], hours_cost=[500, 700], door=[1, 2], loads_at=335
    )
    plan = replace(
        plan,
        routes=frame(ROUTES, routes),
        dispatch=plan.dispatch[:1].assign(delivered_kg=100.0),
        costs=plan.costs | {"hours": 1200.0},
    )
    (site.master / "holds.csv").unlink()  # The first version loads those lots.
    publish_seed(site, tiny_day())
    publish(site, day, plan, PlanOptions())
    return site


def test_a_split_order_counts_once_and_each_of_its_stops_too(site):
    (day,) = query(site, "customer", "C1").to_dict("records")
    figures = [day[name] for name in ("days", "ordered_kg", "stops", "on_time_pct", "late_minutes")]
    assert figures == [1, 100, 2, 50, 5]


def test_totals_end_with_volume_hours_and_blocked_goods(site):
    assert query(site, "costs").iloc[0, -3] == 1200
    assert query(site, "trucks").iloc[:, -2:].fillna(-1).to_numpy().tolist() == [[25, 500], [-1, 700]]
    held = query(site, "suppliers")[["held_kg", "warm_kg", "expired_kg", "blocked_kg"]]
    assert held.to_numpy().tolist() == [[200, 200, 0, 0], [100, 0, 0, 100]]


def test_diff_and_show_tell_of_the_rules(site):
    differences = query(site, "diff", DATE).to_numpy().tolist()
    for expected in (
        ["holds", "l2 / tom ca mau", "(added)", "", "reason Recall"],
        ["closures", "C2 / 11:00", "(added)", "", "until 12:00"],
        ["traffic", "06:00 / mon", "(added)", "", "until 08:00, speed_pct 60"],
        ["routes", "T2 / 1", "door", "", "2"],
        ["stops", "C1 (2)", "(added)", "", "truck_id T2, trip 1, stop 2, delivers_at 06:25, load_kg 40"],
    ):
        assert expected in differences
    catalogue = Catalogue(site)
    shown = overview(catalogue, catalogue.find(DATE))
    assert "hours 1,200" in shown
    assert shown.split()[-3:] == ["2", "05:35", "700"]


def test_the_row_that_a_recall_gives_holds_the_lot(site, tmp_path):
    *_, header, row, then = map(str, ask(site, recall, lot="l1").advice)
    assert "crossdock replan" in then
    assert held_pallets(read_day(tmp_path, holds=f"{header}\n{row}"))["held"].tolist() == ["blocked", "", ""]
