"""A whole morning in a browser, with no terminal."""

import pytest
from playwright.sync_api import expect

from tests.crossdock.desk.support import csv_of
from tests.sites import DATE, read_csv, write_site

pytestmark = pytest.mark.server

PATIENCE = 300_000
DROP = """(card, [name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  card.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


class Planner:
    def __init__(self, page):
        self.page = page
        page.on("dialog", lambda dialog: dialog.accept())

    def drops(self, table, name, text):
        self.page.locator(f"#{table}").evaluate(DROP, [name, text])

    def presses(self, name):
        buttons, links = (self.page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        buttons.or_(links).first.click()

    def reads(self, words):
        expect(self.page.locator("main")).to_contain_text(words, timeout=PATIENCE)
        self.page.wait_for_load_state()  # Its scripts come after its words.


def test_a_whole_morning(open_desk, browse, tmp_path, set_clock):
    trucks = csv_of("trucks", "350", "450") + "T3,250,05:00,90000\n"
    site = write_site(tmp_path, trucks=trucks, orders=None, arrivals=None)
    page = browse(open_desk(site))
    planner = Planner(page)

    def calls():
        return {stop["customer_id"]: stop["truck_id"] for stop in read_csv(site.plan(DATE) / "stops.csv")}

    # A faulty file, mended.
    page.get_by_title("Monday 4 January 2027").click()
    planner.reads("Drop the day's orders and arrivals")
    page.locator("#arrivals [type=file]").set_input_files(
        {"name": "Hàng về.csv", "mimeType": "text/csv", "buffer": csv_of("arrivals").encode()}
    )
    planner.reads("Now drop the orders")
    orders = csv_of("orders", "quantity", "Cần giao")
    planner.drops("orders", "Đơn.csv", orders.replace("120", "12O"))
    planner.reads("Columns that are not read")
    page.get_by_label("Cần giao").select_option("quantity")
    planner.presses("Save and read again")
    planner.reads("row 5, column Cần giao, '12O'")
    planner.drops("orders", "Đơn.csv", orders)
    planner.presses("Replace this file")
    planner.reads("The files can be planned")

    # The plan, and its papers.
    planner.presses("Plan this day")
    planner.reads("Ready to load: 4 customers on 2 trucks")
    with page.expect_popup() as sheets:
        page.locator("#papers a").first.click()
    expect(sheets.value.locator("body")).to_contain_text("Nhà hàng Biển Đông", timeout=PATIENCE)
    with page.expect_download() as workbook:
        planner.presses("Excel")
    assert workbook.value.suggested_filename == f"{DATE}-v1-plan.xlsx"

    # A stop moved by hand, and published.
    planner.presses("Change it by hand")
    planner.reads("Drag a stop")
    page.drag_and_drop('.lane.stop[data-customer-id="C4"] .grip', '#trucks [data-truck-id="T1"]', steps=3)
    expect(page.locator("#undo")).to_be_enabled(timeout=PATIENCE)
    page.locator("#compare").click()
    page.locator("#publish").click()
    planner.reads("Version 2 is published")
    by_hand = calls()
    assert by_hand == {"C1": "T1", "C2": "T1", "C3": "T2", "C4": "T1"}

    # A truck that would not start, reported late.
    set_clock(f"{DATE} 05:55")
    planner.presses("Incident")
    expect(page.get_by_label("What is the time")).to_have_value("05:55", timeout=PATIENCE)
    page.get_by_role("checkbox", name="T2").check()
    planner.presses("Show which trips have left")
    planner.reads("By 05:55, 2 trips have left")
    page.get_by_role("row", name="T2").get_by_label("Still at the dock").check()
    planner.presses("Plan the rest of the day again")
    planner.reads("Version 3 is published")
    assert calls() == {customer: truck.replace("T2", "T3") for customer, truck in by_hand.items()}

    # It starts after all.
    planner.presses("Versions")
    page.locator("#version-2").get_by_role("button", name="Restore").click()
    planner.reads("Version 4 is published")
    assert calls() == by_hand

    # A recall, and a hold that the next plan obeys.
    planner.presses("The past")
    planner.presses("Recall")
    page.get_by_label("Lot", exact=True).fill("l3")
    planner.presses("Find who got it")
    planner.reads("200 kg went to 3 customers")
    planner.presses("Hold it")
    planner.reads("still sends it")
    planner.presses("Check and plan again")
    planner.reads("Pallet P3 is held")
    planner.presses("Take in a late change")
    planner.presses("Show which trips have left")
    for truck in "T1", "T2":
        page.get_by_role("row", name=truck).get_by_label("Still at the dock").check()
    planner.presses("Plan the rest of the day again")
    planner.reads("Version 5 is published")
    assert {pick["lot"] for pick in read_csv(site.plan(DATE) / "loads.csv")} == {"L1", "L2"}
