"""A file's own page: from the first drop of a supplier's form to a layout that needs no second look."""

import datetime as dt
import json
import re

import pytest

from tests.crossdock.desk.support import drop, plan, text_of
from tests.files import table_of, xlsx
from tests.sites import DATE, write_site

pytestmark = pytest.mark.server

NEXT = DATE + dt.timedelta(1)
FISH = "pallet_id,product_id,quantity\nP3,FISH,200"


def suppliers_form(date, *cartons):
    rows = "".join(f"{at}|K{date.day}{at}|SHRIMP|{count}|A{at}; " for at, count in enumerate(cartons, 1))
    text = f"CÔNG TY TÔM CÀ MAU; Phiếu giao {date:%d/%m/%Y}; STT|Mã pallet|Mã hàng|Thực giao|Kệ; {rows}"
    return xlsx(Sheet1=table_of(f"{text}|Tổng cộng||{sum(cartons)}; |Người giao|Người nhận"))


def status(site, date):
    return json.loads((site.plan(date) / "summary.json").read_text("utf-8"))["status"]


def fields(page):
    return dict(re.findall(r'name="(sheet|seen)" value="(\w+)"', page.text))


def test_a_new_form_is_corrected_and_confirmed_and_the_next_days_is_ok_untouched(open_desk, browse, tmp_path):
    for date in DATE, NEXT:
        site = write_site(tmp_path, date=date, arrivals=FISH)
    client = open_desk(site)
    page = browse(client, f"/days/{DATE}/files")

    def drop_form(content):
        with page.expect_navigation():
            file = {"name": "Cà Mau.xlsx", "mimeType": "application/octet-stream", "buffer": content}
            page.locator("#arrivals [type=file]").set_input_files(file)

    drop_form(suppliers_form(DATE, 20, 10))
    page.locator("#arrivals li", has_text="Cà Mau").get_by_text("How it was read").click()
    page.get_by_label("Column D").select_option("quantity")
    page.get_by_role("button", name="Read again").click()
    page.get_by_text("2 rows · 30 kg").wait_for()
    page.locator("[name=unit]").select_option("pack")
    page.get_by_role("button", name="Read again").click()
    page.get_by_text("2 rows · 300 kg").wait_for()
    assert page.locator("#sheet td.as-total").all_inner_texts() == ["Tổng cộng", "30"]
    assert page.locator("#sheet td.as-left-out").all_inner_texts() == ["1", "A1", "2", "A2"]
    assert not site.layouts.exists()
    page.get_by_role("button", name="Confirm the layout").click()
    page.get_by_text("The files can be planned.").wait_for()
    assert page.get_by_text("To be confirmed").count() == 0

    page.goto(f"/days/{NEXT}/files")
    drop_form(suppliers_form(NEXT, 5, 12, 13))
    page.get_by_role("button", name="Plan this day").click()
    page.wait_for_url(f"**/days/{NEXT}/plan*")
    assert status(site, NEXT) == "ok"


def test_confirming_clears_a_planned_days_exception_and_forgetting_brings_it_back(open_desk, tmp_path):
    site = write_site(tmp_path)
    orders = site.inbox(DATE) / "orders.csv"
    orders.write_text("Đơn hàng\n" + orders.read_text("utf-8"), "utf-8")
    client, url = open_desk(site), f"/files/{DATE}/orders.csv/layout"
    plan(client)
    assert status(site, DATE) == "attention"

    shown = fields(client.get(url))
    assert "Plan again" in text_of(client.post(url, data=shown | {"action": "confirm"}))
    plan(client, 1)
    assert status(site, DATE) == "ok"
    assert "has changed meanwhile" in text_of(client.post(url, data=shown | {"action": "forget"}))
    client.post(url, data=fields(client.get(url)) | {"action": "forget"})
    assert "nobody has confirmed its layout" in text_of(client.get(f"/days/{DATE}/files"))


def test_a_column_named_on_the_files_page_belongs_to_that_files_layout(open_desk, tmp_path):
    site = write_site(tmp_path, arrivals=FISH)
    client, settings = open_desk(site), site.settings_file.read_text("utf-8")
    assert 'name="file"' in drop(client, DATE, "arrivals", "a.xlsx", suppliers_form(DATE, 20)).text
    choice = {"table": "arrivals", "header": "Thực giao", "column": "quantity", "file": "arrivals-a.xlsx"}
    page = text_of(client.post(f"/files/{DATE}/columns", data=choice))
    assert "can be planned" in page
    assert "To be confirmed" in page
    assert site.settings_file.read_text("utf-8") == settings


@pytest.mark.parametrize(
    ("place", "name", "content", "shown"),
    [
        (DATE, "orders.csv", "", "The file is empty"),
        (DATE, "orders.csv", "Mã KH,FISH,SHRIMP (thùng)\nC1,5,2\n<b>x", "FISH: 5 kg · SHRIMP: 20 kg"),
        (DATE, "orders.csv", "customer_id,product_id,quantity\nC1,FISH,x\n,,3", "row 2, column quantity"),
        (DATE, "orders.csv", "customer_id,product_id,quantity", "0 rows"),
        ("master", "travel.csv", ",DOCK,C1\nDOCK,0,5\nC1,5,0", "This layout is a guess"),
        ("master", "products.csv", "product_id\nFISH", "This is a plain table"),
    ],
)
def test_the_page_opens_for_any_file(open_desk, site, place, name, content, shown):
    ((site.master if place == "master" else site.inbox(DATE)) / name).write_text(content, "utf-8")
    client, url = open_desk(site), f"/files/{place}/{name}/layout"
    page = client.get(url)
    assert shown in text_of(page)
    assert "<b>x" not in page.text
    assert client.post(url, data=fields(page) | {"action": "confirm"}).status_code == 200
