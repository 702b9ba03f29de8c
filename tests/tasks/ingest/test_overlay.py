from dataclasses import replace

import pytest

from schemas.errors import InputRefused
from tasks.ingest import describe_overlay, ingest
from tasks.settings import load_settings
from tasks.validate import validate
from tests.sites import DATE, write_site

ONE_TRUCK = "truck_id,capacity_kg,available_from\nBIG,900,05:00\n"


@pytest.fixture
def site(tmp_path):
    return replace(write_site(tmp_path / "site"), overlay=tmp_path / "what-if")


def account(site):
    return tuple(list(map(str, lines)) for lines in describe_overlay(site, [DATE]))


def put(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, "utf-8")


@pytest.mark.parametrize("place", ["", "master/", f"inbox/{DATE}/"])
def test_a_table_takes_the_place_of_the_sites_even_in_its_inbox(site, place):
    put(site.inbox(DATE), "trucks.csv", ONE_TRUCK.replace("BIG", "TODAY"))
    put(site.overlay, f"{place}trucks.csv", ONE_TRUCK)
    assert list(validate(ingest(site, DATE)).trucks["truck_id"]) == ["BIG"]
    used = f"what-if/{place}trucks.csv is read in place of inbox/{DATE}/trucks.csv."
    assert account(site) == ([used], [])


def test_orders_take_the_place_of_all_the_days_order_files(site):
    put(site.inbox(DATE), "orders-late.csv", "customer_id,product_id,quantity\nC2,FISH,5\n")
    put(site.overlay, "orders.csv", "customer_id,product_id,quantity\nC3,FISH,70\n")
    assert list(validate(ingest(site, DATE)).orders["quantity"]) == [70]
    assert f"{DATE}/orders-late.csv" in account(site)[0][0]


def test_settings_change_one_by_one(site):
    put(site.overlay, "crossdock.toml", "language = 'vi'\n[terms]\nunder_cost = 7\n")
    settings = load_settings(site)
    assert (settings.terms.under_cost, settings.terms.over_cost) == (7, 6000)
    assert (settings.dock.language, settings.dock.currency) == ("vi", "VND")


@pytest.mark.parametrize(
    ("name", "text"),
    [("crossdock.toml", "[terms]\nunder_cots = 7\n"), ("trucks.csv", f"{ONE_TRUCK}T9,much,05:00")],
)
def test_a_fault_names_the_overlays_own_file(site, name, text):
    put(site.overlay, name, text)
    with pytest.raises(InputRefused, match=f"what-if/{name}"):
        validate(ingest(site, DATE))


def test_whatever_is_not_read_is_named(site):
    strays = ["custmers.csv", "master/orders.csv", "inbox/2027-01-05/orders.csv", "old/a.csv", "old/b.csv"]
    for name in "master/trucks.csv", "~$trucks.xlsx", *strays:
        put(site.overlay, name, ONE_TRUCK)
    _, (warning,) = account(site)
    named = ["custmers.csv", "inbox", "master/orders.csv", "old"]
    assert warning.startswith(f"Not read: {', '.join(f'what-if/{name}' for name in named)}. The folder")


def test_an_overlay_that_changes_nothing_is_refused(site):
    with pytest.raises(InputRefused, match="there is no folder"):
        account(site)
    put(site.overlay, "lorries.csv", ONE_TRUCK)
    with pytest.raises(InputRefused, match=r"changes nothing\. Not read: what-if/lorries\.csv"):
        account(site)
