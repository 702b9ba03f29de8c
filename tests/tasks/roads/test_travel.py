import socket
from functools import partial

import httpx
import openpyxl
import pytest
from click.testing import CliRunner

from crossdock.cli import cli
from tasks import limits
from tasks.roads import files, osrm
from tasks.validate import read_master
from tests import sites

pytestmark = pytest.mark.server


@pytest.fixture
def travel(tmp_path, osrm_url):
    def run(*flags, url=osrm_url, status=0):
        result = CliRunner().invoke(cli, ["travel", "--osrm", url, "--site", str(tmp_path), *flags])
        assert result.exit_code == status, result.output
        return result.output

    return run


@pytest.fixture
def site(tmp_path):
    return sites.write_site(tmp_path, travel=None)


@pytest.fixture
def change(site):
    """Rewrite the site, but for its travel table."""

    def rewrite(**overrides):
        table = (site.master / "travel.csv").read_bytes()
        sites.write_site(site.root, **overrides)
        (site.master / "travel.csv").write_bytes(table)

    return rewrite


@pytest.fixture
def intercept(monkeypatch):
    """Record requests, and answer the nth with `reply(n)`, or from the server where that is None."""
    monkeypatch.setattr(osrm, "PAUSES_BEFORE_RETRY", (0, 0))
    send = httpx.HTTPTransport.handle_request

    def install(reply=lambda count: None):
        requests = []

        def handle(transport, request):
            requests.append(request)
            return reply(len(requests)) or send(transport, request)

        monkeypatch.setattr(httpx.HTTPTransport, "handle_request", handle)
        return requests

    return install


def legs(site):
    return {
        (leg.from_id, leg.to_id): (leg.minutes, leg.cost, leg.km)
        for leg in read_master(site).travel.itertuples()
    }


def customers_with(**extra):
    return [*sites.rows("customers"), {"customer_id": "C5", "name": "Quán Mới"} | extra]


def test_legs_follow_the_roads_and_their_directions(site, travel):
    assert "Legs fetched: 20." in travel()
    table = legs(site)
    assert len(table) == 20
    # 0.03 degrees east is 3.28 km, and 0.01 north 1.11 km. OSRM drives such streets at 25 km/h.
    assert table["DOCK", "C1"] == table["C1", "DOCK"] == (8, 8200, 3.28)
    assert table["C1", "C2"][2] == 3.28
    assert table["C2", "C1"][2] == pytest.approx(3.28 + 2 * 1.11, abs=0.02)


def test_a_server_on_this_machine_is_not_asked_through_the_proxy(site, travel, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "")
        travel()
    assert len(legs(site)) == 20


def test_nothing_is_fetched_twice_unless_asked(site, travel, intercept):
    travel()
    before, requests = sites.contents(site.root), intercept()
    assert "Legs fetched: 0. Kept as they were: 20." in travel()
    assert not requests
    assert "Legs fetched: 20." in travel("--all")
    assert sites.contents(site.root) == before


def test_only_new_and_moved_places_are_fetched(site, travel, change, intercept):
    travel()
    change(customers=customers_with(lat=10.70, lon=106.625))
    requests = intercept()
    assert "Legs fetched: 10. Kept as they were: 20." in travel()
    assert all("106.625000,10.700000" in request.url.path for request in requests)

    change(customers=customers_with(lat=10.70, lon=106.60))
    output = travel()
    assert "Legs fetched: 10. Kept as they were: 20." in output
    assert "old legs were dropped: C5." in output
    assert legs(site)["DOCK", "C5"][2] == 1.09


@pytest.mark.parametrize(
    ("place", "trouble"),
    [
        ({"lat": 10.76, "lon": 106.615}, "No road was found to or from C5 (Quán Mới): 10 of its legs"),
        ({"lat": 10.69, "lon": 106.60}, "C5 (Quán Mới) is 1,106 m from the nearest road"),
        ({}, "C5 (Quán Mới) has no coordinates"),
    ],
)
def test_a_place_without_roads_is_named_and_gets_no_legs(site, travel, place, trouble):
    sites.write_site(site.root, travel=None, customers=customers_with(**place))
    output = travel()
    assert trouble in output
    assert "C1" not in output
    assert len(legs(site)) == 20
    assert not any("C5" in pair for pair in legs(site))


def test_a_place_moved_off_the_roads_loses_its_old_legs(site, travel, change):
    travel()
    change(customers=sites.rows("customers", C4={"lat": 10.68}))
    assert "from the nearest road" in travel()
    assert len(legs(site)) == 12


def test_corrections_survive_a_new_customer_and_a_new_price(site, travel, change):
    travel()
    table = site.master / "travel.csv"
    text = table.read_text("utf-8").replace("DOCK,C1,8,8200", "DOCK,C1,30,8200")
    table.write_text(text.replace("DOCK,C3,8,8200", "DOCK,C3,8,50000"), "utf-8")
    edited = table.read_bytes()
    change(settings={"travel": {"cost_per_km": 5000}}, customers=customers_with(lat=10.70, lon=106.60))

    assert "Priced at the new cost_per_km: 19." in travel()
    assert legs(site)["DOCK", "C1"] == (30, 16400, 3.28)
    assert legs(site)["DOCK", "C3"] == (8, 50000, 3.28)
    assert [path.read_bytes() for path in site.root.glob("roads/before-*/*")] == [edited]


def test_legs_of_a_customer_missing_from_master_are_kept(site, travel):
    sites.write_site(site.root, travel="from_id,to_id,minutes,cost\nDOCK,GUEST,12,3000")
    travel()
    assert "DOCK,GUEST,12,3000" in (site.master / "travel.csv").read_text("utf-8")


@pytest.fixture
def workbook(site):
    book = openpyxl.Workbook()
    book.active.append(["from_id", "to_id", "minutes", "cost"])
    book.active.append(["DOCK", "C1", 45, 70000])
    book.save(site.master / "travel.xlsx")
    return site.master / "travel.xlsx"


def test_a_workbook_is_merged_and_kept(site, travel, workbook):
    original = workbook.read_bytes()
    assert "Your own files are kept in" in travel()
    assert len(legs(site)) == 20
    assert legs(site)["DOCK", "C1"][:2] == (45, 70000)
    assert [path.read_bytes() for path in site.root.glob("roads/before-*/travel.xlsx")] == [original]


def test_a_table_that_cannot_be_replaced_is_put_back(site, travel, workbook, monkeypatch):
    def refuse(path, content):
        raise PermissionError("in use")

    before = sites.contents(site.root)
    monkeypatch.setattr(files, "write_atomically", refuse)
    assert "Is it open in Excel?" in travel(status=1)
    assert sites.contents(site.root) == before


def test_the_table_reads_back_whatever_the_ids_and_headers(site, travel):
    sites.write_site(
        site.root,
        travel=None,
        settings={"columns.travel": {"from_id": "Từ", "minutes": "Phút"}},
        customers=sites.rows("customers", C1={"customer_id": "=1+1"}, C2={"customer_id": "007"}),
    )
    travel()
    assert legs(site)["=1+1", "007"] == (8, 8200, 3.28)
    assert "\n=" not in (site.master / "travel.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("response", "message"),
    [
        (partial(httpx.Response, 503), "answered 503 Service Unavailable"),
        (partial(httpx.Response, 200, text="<html>"), "and no table"),
        (partial(httpx.Response, 400, json={"code": "NoSegment", "message": "Lost"}), "NoSegment (Lost)"),
        (partial(httpx.Response, 400, json={"code": "TooBig"}), "answered 400 TooBig"),
        (partial(httpx.Response, 200, json={"code": "Ok", "durations": [[0]]}), "an incomplete table"),
    ],
)
def test_a_server_error_midway_changes_nothing(site, travel, intercept, response, message):
    sites.write_site(site.root)
    before = sites.contents(site.root)
    intercept(lambda count: response() if count > 3 else None)
    assert message in travel("--all", status=1)
    assert sites.contents(site.root) == before


def test_a_busy_server_is_asked_again(site, travel, intercept):
    intercept(lambda count: httpx.Response(429) if count == 3 else None)
    assert "Legs fetched: 20." in travel()


def test_a_server_that_is_down_is_reported(site, travel, intercept):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert "did not answer" in travel(url=f"http://127.0.0.1:{silent.getsockname()[1]}", status=1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"dock": {"lat": 10.65}}, "The dock is 5,5"),
        ({"dock": {"lat": None, "lon": None}}, "set lat and lon under [dock]"),
        ({"travel": {"cost_per_km": None}}, "set cost_per_km under [travel]"),
    ],
)
def test_unusable_settings_are_refused(site, travel, settings, message):
    sites.write_site(site.root, settings=settings, travel=None)
    before = sites.contents(site.root)
    assert message in travel(status=2)
    assert sites.contents(site.root) == before


def test_a_table_too_large_to_plan_with_is_not_fetched(site, travel, intercept, monkeypatch):
    monkeypatch.setitem(limits.ROWS, "travel", 19)
    requests = intercept()
    assert "20 legs would pass the limit of 19" in travel(status=2)
    assert not requests


@pytest.mark.parametrize("flags", [[], ["--osrm", "127.0.0.1:5000"], ["--osrm", "http://127.0.0.1:port"]])
def test_the_server_must_be_named(flags):
    result = CliRunner().invoke(cli, ["travel", *flags])
    assert result.exit_code == 2
    assert "--osrm" in result.output
