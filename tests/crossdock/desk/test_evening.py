"""An evening in a tablet's browser: the day is closed, the next is planned, and the statement is saved."""

import datetime as dt

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.crossdock.desk.test_morning import Planner
from tests.sites import DATE, read_csv, write_site

pytestmark = pytest.mark.server

TOMORROW = DATE + dt.timedelta(1)


def test_a_whole_evening(open_desk, browse, tmp_path, set_clock):
    settings = {"dock": {"carry_over": True}}
    products = "product_id,name,pack_kg,price_per_kg\nSHRIMP,Tôm sú,10,200000\nFISH,Cá basa,,60000"
    write_site(
        tmp_path,
        date=TOMORROW,
        orders="customer_id,product_id,quantity\nC3,FISH,50",
        arrivals="pallet_id,product_id,quantity,lot\nP4,FISH,20,L4",
    )
    site = write_site(tmp_path, settings=settings, products=products)
    page = browse(open_desk(site), f"/days/{DATE}/files", width=820, has_touch=True)
    planner = Planner(page)
    planner.presses("Plan this day")
    planner.reads("Ready to load")

    set_clock(f"{DATE} 18:00")
    planner.presses("Close the day")
    page.get_by_role("row", name="T1").get_by_role("link").click()
    planner.reads("Change only what differs")
    late = page.locator("[data-customer=C2]")
    late.get_by_label("Unloading began").fill("710")
    page.keyboard.press("Enter")
    page.keyboard.type("30.000.000")
    planner.presses("Save, and go to the next truck")

    planner.reads("Bếp ăn Tân Túc")
    shut = page.locator("[data-customer=C4]")
    shrimp = shut.get_by_role("row", name="Tôm sú")
    expect(shrimp.get_by_label("Where the rest is")).to_be_hidden()
    shut.get_by_role("button", name="Kept nothing").click()
    expect(shrimp.get_by_label("Where the rest is")).to_be_visible()
    shrimp.get_by_role("checkbox").check()
    shut.get_by_label("Reason").fill("Shut")
    planner.presses("Save these notes")
    planner.reads("planned for 06:20")
    expect(page.get_by_role("row", name="T1").first).to_contain_text("30,000,000")
    page.get_by_role("button", name="Close the day").click()
    planner.reads("The day is closed.")

    # The owed shrimp goes out again, and the returned fish serves another customer.
    planner.presses("Calendar")
    expect(page.get_by_title("Monday 4 January 2027")).to_contain_text("Day is closed")
    page.get_by_title("Tuesday 5 January 2027").click()
    planner.presses("Plan this day")
    planner.reads("Version 1 is published")
    loads = read_csv(site.plan(TOMORROW) / "loads.csv")
    assert {(pick["customer_id"], pick["product_id"]) for pick in loads} == {("C4", "SHRIMP"), ("C3", "FISH")}
    assert sum(float(pick["kg"]) for pick in loads) == 100

    planner.presses("The past")
    planner.presses("Statement")
    page.get_by_label("First day").fill(str(DATE))
    page.get_by_label("Last day").fill(str(DATE))
    planner.presses("Show")
    planner.reads("420")
    with page.expect_download() as download:
        planner.presses("Download for Excel")
    download.value.save_as(tmp_path / "statement.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "statement.xlsx").worksheets[0].values
    lines = [dict(zip(header, row, strict=True)) for row in rows]
    assert [line["received_kg"] for line in lines if line["customer_id"] == "C4"] == [0, 0]
    assert sum(line["amount"] for line in lines) == 250 * 200_000 + 170 * 60_000
