import datetime as dt

import pytest

from crossdock.demo import FIRST_DATE, LABEL_FILE, TROUBLED_DATE, write_site
from tasks.balance import balance
from tasks.ingest import ingest
from tasks.validate import validate


def files(site):
    return {path.relative_to(site.root): path.read_bytes() for path in site.root.rglob("*.csv")}


def test_the_seed_decides_the_site(tmp_path):
    first = files(write_site(tmp_path / "first"))
    assert files(write_site(tmp_path / "again")) == first
    assert files(write_site(tmp_path / "other", seed=2)) != first


@pytest.mark.parametrize(("customers", "day"), [(1, 0), (40, 5), (300, 0)])
def test_an_ordinary_day_can_be_delivered_within_its_terms(tmp_path, customers, day):
    site = write_site(tmp_path, customers=customers, days=day + 1, arrival_minutes=180)
    day = validate(ingest(site, FIRST_DATE + dt.timedelta(day)))
    goods = balance(day)
    supply = goods.pallets.groupby("product_id")["kg"].sum()
    bounds = goods.lines.groupby("product_id")[["min_kg", "max_kg"]].sum()

    assert day.customers["name"].nunique() == day.orders["customer_id"].nunique() == customers
    assert day.remarks.empty
    assert (goods.pallets["held"] == "").all()
    assert supply.between(bounds["min_kg"], bounds["max_kg"]).all()
    assert day.trucks["capacity_kg"].sum() > 1.2 * supply.sum()
    assert day.arrivals["arrives_at"].max() - day.arrivals["arrives_at"].min() <= 180


def test_the_troubled_day_has_its_troubles(tmp_path):
    day = validate(ingest(write_site(tmp_path), TROUBLED_DATE))
    goods = balance(day)
    crab = goods.products.set_index("product_id").loc["CUA"]

    assert set(goods.pallets["held"]) == {"", "temperature", "expired"}
    assert goods.pallets["ready_at"].max() > day.customers["latest"].max()
    assert crab["shortage_kg"] > 0.4 * crab["ordered_kg"]


def test_only_a_site_that_asks_for_the_rules_has_them(tmp_path):
    plain, ruled = (
        validate(ingest(write_site(tmp_path / str(rules), days=1, rules=rules), FIRST_DATE))
        for rules in (False, True)
    )

    def rules_in(day):
        return {
            bool(day.products["pack_volume"].any()),
            bool(day.trucks["capacity_volume"].any()),
            bool(day.trucks["break_minutes"].any()),
            bool(day.trucks["cost_per_hour"].any()),
            bool(day.contracts["min_shelf_days"].any()),
            not day.closures.empty,
            not day.traffic.empty,
            day.settings.dock.doors is not None,
        }

    assert (rules_in(plain), rules_in(ruled)) == ({False}, {True})
    assert ruled.remarks.empty
    assert ruled.orders.equals(plain.orders)
    assert "check for itself" in (tmp_path / "True" / LABEL_FILE).read_text("utf-8")
