import shutil

import pytest

from flows.day.close import close_day
from schemas.errors import CrossdockError, InputRefused
from tasks.history import query
from tasks.publish import Overtaken, repair_site
from tasks.settings import load_settings
from tasks.store import Catalogue, load_actuals
from tests.flows.day.days import DATE, plan, sql, write_day

SHUT = {"customer_id": "C4", "product_id": "SHRIMP", "quantity": "0", "reason": "Shut"}


def repair(site):
    return repair_site(site, set(), load_settings(site), None)


@pytest.fixture
def site(tmp_path):
    plan(site := write_day(tmp_path))
    return site


def test_the_views_follow_the_current_record_and_earlier_ones_are_kept(site):
    totals = "SELECT sum(planned_kg), sum(received_kg), count(*) - count(received_kg) > 0 FROM deliveries"
    assert sql(site, "SELECT count(received_kg) FROM deliveries") == [[0]]
    close_day(site, DATE, [SHUT, {"customer_id": "C2", "arrived_at": "07:10"}], so_far=True)
    assert sql(site, totals) == [[500, 150, True]]
    assert sql(site, "SELECT arrived_at, delay_minutes FROM actual_stops WHERE late_minutes") == [
        ["07:10", 50]
    ]
    assert close_day(site, DATE, [SHUT | {"owed": "yes"}]).is_new
    assert sql(site, totals) == [[500, 450, False]]
    assert sql(site, "SELECT sum(owed_kg), sum(under_cost) FROM actual_lines") == [[50, 712_500]]
    assert not close_day(site, DATE, load_actuals(site, DATE).reported).is_new
    assert sql(site, "SELECT version, closed, record FROM actual_days") == [[1, True, 2]]
    assert sql(site, "SELECT sum(delivered_kg) FROM dispatch") == [[500]]
    assert not load_actuals(site, DATE, 1).is_closed


def test_a_colleagues_record_is_not_overwritten_unawares(site):
    close_day(site, DATE, [SHUT], seen=(1, 0))
    with pytest.raises(Overtaken):
        close_day(site, DATE, seen=(1, 0))
    assert close_day(site, DATE, seen=(1, 1)).actuals.number == 2


def test_a_day_without_a_plan_cannot_be_closed(tmp_path):
    with pytest.raises(InputRefused, match="no plan"):
        close_day(site := write_day(tmp_path), DATE)
    assert not site.journal.exists()


def test_each_copy_of_a_record_is_rebuilt_from_the_other(site):
    close_day(site, DATE, [SHUT])
    deliveries = query(site, "sql", "FROM deliveries ORDER BY ALL")
    for lose in (
        site.history_file.unlink,
        lambda: shutil.rmtree(site.journal),
        lambda: next(site.journal.glob("*.actuals1.zip")).write_bytes(b"damaged"),
        site.history_file.unlink,
    ):
        lose()
        assert load_actuals(site, DATE).reported["reason"].tolist() == ["Shut"]
        repair(site)
        assert query(site, "sql", "FROM deliveries ORDER BY ALL").equals(deliveries)


def test_a_record_lost_from_both_copies_is_named_until_the_day_is_closed_again(site):
    close_day(site, DATE, [SHUT])
    site.history_file.unlink()
    next(site.journal.glob("*.actuals1.zip")).write_bytes(b"damaged")
    with pytest.raises(CrossdockError, match="Lost: record 1 of what happened"):
        repair(site)
    assert not Catalogue(site).is_closed(DATE)
    assert close_day(site, DATE).actuals.number == 2
    assert repair(site) == []
