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


def test_a_site_with_no_plan_has_nothing_to_tell(site, open_desk):
    client = open_desk(site)
    for page in "statement", "cash":
        assert "No day has been planned yet." in text_of(client.get(f"/past/{page}"))
