"""Every page, with names that would be markup; and a site from an empty folder."""

import io
import re

import openpyxl
import pytest

from crossdock.desk.app import PAGES
from schemas.site import Site
from tasks.settings import load_settings
from tests.crossdock.desk.support import csv_of, drop, plan, text_of
from tests.sites import DATE, TABLES, contents, write_site

pytestmark = pytest.mark.server

MARKUP = "<x-y onclick='1'>"
SETTINGS = {
    "name": "Kho mới",
    "language": "vi",
    "timezone": "Asia/Ho_Chi_Minh",
    "position": "10,70; 106,61",
    "cost_per_km": "9 000",
    "under_cost": "15000",
    "over_cost": "0,5",
}


def test_every_page_opens_in_vietnamese_and_names_stay_text(open_desk, tmp_path):
    def marked(text):
        return re.sub(r"\b(C1|T1|L1|P1|FISH|Tôm sú|Quận 8|Tôm Cà Mau)\b", rf"\1{MARKUP}", text)

    tables = {name: marked(csv_of(name)) for name in TABLES}
    tables["trucks"] = tables["trucks"].replace("\n", f",{MARKUP}\n")
    client = open_desk(write_site(tmp_path, settings={"dock": {"name": MARKUP, "language": "vi"}}, **tables))
    plan(client)
    pages = [drop(client, DATE, "orders", "orders.csv", tables["orders"].replace("120", "110"))]
    pages += [plan(client, 1), client.post("/past/recall/hold", data={"lot": marked("L1"), "reason": MARKUP})]
    of_the_day = "files", "incident", marked("incident/trips?now=06:00&out=T1"), "versions", "versions/1"
    others = "/", "/site", "/site/settings", "/past", marked("/past/customer?customer_id=C1")
    pages += map(client.get, [*(f"/days/{DATE}/{page}" for page in of_the_day), *others])
    pages += [client.get("/past/recall", params={"lot": MARKUP}), client.get("/past", params={"end": MARKUP})]
    pages += [drop(client, DATE, "orders", "orders.csv", tables["orders"].replace("120", MARKUP))]
    for page in pages:
        assert page.status_code == 200, page.url
        assert '<html lang="vi">' in page.text
        assert "&lt;x-y" in page.text
        assert "<x-y" not in page.text, page.url


def test_there_is_no_sql_box_and_what_is_typed_is_never_sql(open_desk, planned):
    assert [route.path for page in PAGES for route in page.router.routes if "sql" in route.path] == []
    client = open_desk(planned)
    for page, box in ("recall", "lot"), ("customer", "customer_id"):
        assert "The history has no" in text_of(client.get(f"/past/{page}", params={box: "x' OR '1'='1"}))


def test_an_empty_folder_becomes_a_site_and_plans_its_first_day(open_desk, tmp_path):
    site = Site(tmp_path)
    client = open_desk(site)
    assert "Tạo kho mới" in text_of(client.get("/", headers={"Accept-Language": "vi-VN"}))
    template = openpyxl.load_workbook(io.BytesIO(client.get("/templates/trucks.xlsx").content))
    assert template.active["A1"].value == "truck_id"

    for wrong in {"under_cost": "15.000"}, {"position": "here"}, {"timezone": "Saigon time"}:
        refused = client.post("/site/settings", data=SETTINGS | wrong)
        assert (refused.status_code, 'value="Kho mới"' in refused.text) == (400, True)
    assert contents(tmp_path) == {}

    assert "Hãy thả danh sách" in text_of(client.post("/site/settings", data=SETTINGS))
    settings = load_settings(site)
    assert (settings.dock.lon, settings.travel.cost_per_km, settings.terms.over_cost) == (106.61, 9000, 0.5)
    assert "# pallet ấm hơn mức này sẽ bị giữ" in site.settings_file.read_text("utf-8")
    for table in "products", "customers", "trucks":
        page = drop(client, "master", table, "Danh sách.csv", csv_of(table))
    assert "sẵn sàng cho ngày đầu tiên" in text_of(page)
    for table in "orders", "arrivals":
        drop(client, DATE, table, "Hôm nay.csv", csv_of(table))
    assert "Đã ban hành phiên bản 1" in text_of(plan(client))


def test_faulty_settings_are_named_and_left_as_they_are(open_desk, site):
    site.settings_file.write_text("[dock\n")
    client = open_desk(site)
    for page in client.get(f"/days/{DATE}/files"), client.post("/site/settings", data=SETTINGS):
        assert (page.status_code, "crossdock.toml" in page.text) == (400, True)
    assert site.settings_file.read_text() == "[dock\n"
