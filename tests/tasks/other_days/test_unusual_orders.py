"""An order far from the customer's own history needs a person, and nothing else does."""

import datetime as dt

import pytest

from schemas.amendments import OrderChange
from schemas.site import Site
from tasks.amend import amend
from tasks.changed_inputs import changed_inputs
from tasks.other_days import EarlierPlans, with_earlier_days
from tasks.publish import publish
from tasks.store import Catalogue
from tests.sites import DATE
from tests.tasks.planning import cells, plan_day, tiny_day

pytestmark = pytest.mark.slow
DATES = [DATE + dt.timedelta(days) for days in range(6)]


def day_of(lines, date=DATES[-1], **tables):
    return tiny_day(date=date, orders=f"customer_id,product_id,quantity,unit\n{lines}", **tables)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"))
    for date, kg in zip(DATES, (100, 80, 130, 90, 120), strict=False):
        version = plan_day(day_of(f"C1,FISH,{kg},kg\nC2,FISH,5,kg", date))
        publish(site, version.day, version.plan, version.options)
    return site


def unusual(site, day):
    remarks = with_earlier_days(day, EarlierPlans(Catalogue(site))).remarks
    return cells(remarks[remarks["cause"] == "unusual"], "kind", "customer_id", "product_id", "kg")


@pytest.mark.parametrize(
    ("lines", "found"),
    [
        ("C1,FISH,1000,kg", [("C1", "FISH", 1000)]),
        ("C1,FISH,10,kg", [("C1", "FISH", 10)]),
        ("C1,SHRIMP,100,pack", [("C1", "SHRIMP", 1000)]),
        ("C1,FISH,300,kg\nC1,SHRIMP,1,pack", []),
        ("C1,FISH,10,kg\nC1,FISH,90,kg", []),
        ("C1,FISH,0,kg\nC2,FISH,40,kg\nC3,FISH,9000,kg", []),
    ],
)
def test_a_line_far_from_the_customers_own_is_unconfirmed(site, lines, found):
    assert unusual(site, day_of(lines)) == [("unconfirmed", *line) for line in found]


def test_a_short_history_says_nothing(site):
    assert unusual(site, day_of("C1,FISH,1000,kg", DATES[4])) == []


def test_what_the_planner_phoned_in_or_pinned_is_not_unusual(site):
    call = OrderChange(customer_id="C1", product_id="FISH", quantity=1000)
    assert unusual(site, amend(day_of("C1,FISH,100,kg"), [call])) == []
    assert unusual(site, day_of("C1,FISH,10,kg", pins="customer_id,product_id,quantity\nC1,FISH,10")) == []


def test_the_plan_needs_attention_but_no_input_has_changed(site):
    filed = day_of("C1,FISH,10,kg", arrivals="pallet_id,product_id,quantity\nP1,FISH,10")
    day = with_earlier_days(filed, EarlierPlans(Catalogue(site)))
    plan = plan_day(day).plan
    assert (plan_day(filed).plan.status, plan.status) == ("ok", "attention")
    assert "has lately ordered 80 to 130 kg" in plan.exceptions["message"].iat[0]
    assert changed_inputs(filed, day) == []
