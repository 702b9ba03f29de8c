import io

import openpyxl

from tests.crossdock.desk.support import text_of
from tests.tasks.history.closed_days import FIRST
from tests.tasks.history.conftest import closed

__all__ = ["closed"]


def test_the_statement_opens_on_the_latest_month_and_downloads(closed, open_desk):
    client = open_desk(closed)
    page = client.get("/past/statement")
    assert 'value="2099-01-31"' in page.text
    assert "Not closed, so as planned" in text_of(page)
    assert "weighed: 91.5" in text_of(page)
    book = client.get("/past/statement.xlsx", params={"customer": "C2"})
    assert openpyxl.load_workbook(io.BytesIO(book.content)).active.max_row == 3
    assert "The history has no customer" in text_of(client.get("/past/statement?customer=nobody"))
    assert "is not a date" in text_of(client.get("/past/statement.xlsx?start=soon"))


def test_the_drivers_cash(closed, open_desk):
    assert "T1 Tài 1,500,000 C1, C2" in text_of(open_desk(closed).get(f"/past/cash?date={FIRST}"))


def test_a_customers_record_is_found_by_name_and_tells_planned_from_what_happened(closed, open_desk):
    client = open_desk(closed)
    page = text_of(client.get("/past/customer?customer_id=bien dong"))
    assert "50 min late 007 Cá basa L3 50 50 50" in page
    assert "in its preferred hours day not closed 007 Cá basa L3 50 50 –" in page
    shut = text_of(client.get("/past/customer?customer_id=c4"))
    assert ("Not served" in shut, "Shut" in shut, "on time" in shut) == (True, True, False)
    assert "Which customer? Chuỗi Biển C1" in text_of(client.get("/past/customer?customer_id=bien"))


def test_trends_recall_and_times_say_what_is_only_planned(closed, open_desk):
    client = open_desk(closed)
    assert "count as planned where nothing is recorded: 1." in text_of(client.get("/past"))
    assert "370 kg went to 3 customers, counting what is only planned" in text_of(
        client.get("/past/recall?lot=L3")
    )
    assert "06:00 3 31.7 50 2 1" in text_of(client.get("/past/times"))


def test_a_site_with_no_plan_has_nothing_to_tell(site, open_desk):
    client = open_desk(site)
    for page in "statement", "cash", "times", "customer?customer_id=C1":
        assert "No day has been planned yet." in text_of(client.get(f"/past/{page}"))
