import re
from dataclasses import replace

import pytest

from schemas.columns import frame
from schemas.inputs import ORDERS
from tests.tasks.report.plans import changed, idle_version, troubled_version

pytestmark = pytest.mark.server


def lines(sheet):
    return [" ".join(text.split()) for text in sheet.locator("tbody tr").all_inner_texts()]


def printed_pages(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))


def test_the_loading_list_starts_with_the_last_stop(troubled, drawn, visit):
    sheet = visit(drawn(troubled) / "sheets.html").locator(".loading").last
    assert lines(sheet) == [
        "Stop 2 · Bếp ăn Tân Túc (last stop, load first) 80",
        "P3 007 Cá basa FISH – 30",
        "P1 L1 Tôm sú SHRIMP 5 50",
        "Stop 1 · Quán Ốc Đêm 120.25",
        "P3 007 Cá basa FISH – 120.25",
    ]
    assert sheet.locator(".tick").count() == 3


def test_the_drivers_sheet_has_address_times_and_amounts(troubled, drawn, visit):
    sheet = visit(drawn(troubled) / "sheets.html").locator(".driver").nth(1)
    assert lines(sheet) == ["25:30 1. =1+1 C2 Quận 7 Allowed 25:30–26:00 Preferred 25:30 13 130"]


def test_each_sheet_prints_on_its_own_page_and_one_truck_can_be_printed_alone(troubled, drawn, visit):
    page = visit(drawn(troubled) / "sheets.html")
    assert printed_pages(page) == 6
    page.select_option("#truck", label="T2")
    assert printed_pages(page) == 2


def test_a_day_with_no_trips_says_so(tmp_path, drawn, visit):
    assert "No truck goes out." in visit(drawn(idle_version(tmp_path)) / "sheets.html").inner_text("main")


def test_a_loading_list_has_its_door_its_volume_and_only_its_own_part_of_a_split_order(ruled, drawn, visit):
    sheet = visit(drawn(ruled) / "sheets.html").locator(".loading").first
    assert "Door 1 · Loading 05:30–05:45 Volume 2.5 / 2.5" in " ".join(sheet.inner_text().split())
    assert lines(sheet) == [
        "Stop 1 · Biển Đông (split order, part 1 of 2) 110",
        "P3 L3 – Cá basa FISH – 50",
        "P1 L1 1 Mar 2027 Tôm sú SHRIMP 6 60",
    ]


def test_the_drivers_sheet_has_the_break_in_its_place_and_this_trips_amounts(ruled, drawn, visit):
    sheets = visit(drawn(ruled) / "sheets.html").locator(".driver")
    assert lines(sheets.first)[-1] == "06:25 Break until 06:45 · At the dock"
    assert lines(sheets.last)[1:] == [
        "06:10 Break until 06:30 · Before driving on",
        "06:55 2. Biển Đông C1 Quận 8 Split order, part 2 of 2. Also calling: T1 at 06:00. "
        "Allowed 05:00–09:00 Preferred 06:00 Closed 05:00–06:30 4 40",
    ]


def test_the_drivers_sheet_says_when_the_break_comes_after_the_drive(ruled, drawn, visit):
    version = changed(
        changed(ruled, "routes", break_at=[None, None, 390]), "stops", arrives_at=[360, 430, 360, 390]
    )
    sheet = visit(drawn(version) / "sheets.html").locator(".driver").last
    assert lines(sheet)[1] == "06:30 Break until 06:50 · After arriving at stop 2"


def test_the_door_schedule_has_a_page_and_can_be_printed_alone(ruled, drawn, visit):
    page = visit(drawn(ruled) / "sheets.html")
    assert lines(page.locator(".doors")) == [
        "Door 1",
        "05:30–05:45 T1 Trip 1 05:50 1 110",
        "06:35–06:50 T1 Trip 2 06:50 1 150",
        "Door 2",
        "05:35–05:50 T2 Trip 1 05:50 2 160",
    ]
    assert printed_pages(page) == 7
    page.select_option("#truck", label="Door schedule")
    assert printed_pages(page) == 1


def test_each_stop_has_a_page_to_sign_that_names_no_other_customer(troubled, drawn, visit):
    folder = drawn(troubled)
    page, names = visit(folder / "notes.html"), troubled.plan.stops["customer_name"].tolist()
    notes = page.locator(".note").all_inner_texts()
    assert [[name for name in names if name in note] for note in notes] == [[name] for name in names]
    assert all("Quantity received" in note and "Received by" in note for note in notes)
    assert printed_pages(page) == 4
    assert "signature" not in (folder / "sheets.html").read_text("utf-8")


def test_a_note_has_order_numbers_each_lot_and_only_this_stops_share(ruled, drawn, visit):
    numbers = [
        ("C1", "FISH", "DH-1"),
        ("C1", "SHRIMP", "DH-1"),
        ("C1", "SHRIMP", "DH-2"),
        ("C2", "SHRIMP", "DH-3"),
    ]
    orders = frame(
        ORDERS, [{"customer_id": c, "product_id": p, "order_id": n, "quantity": 1} for c, p, n in numbers]
    )
    version = replace(ruled, day=replace(ruled.day, orders=orders))
    # T1 brings C1 its shrimp from two lots, and no fish.
    version = changed(version, "loads", product_id=["SHRIMP"] * 4 + ["FISH"], packs=[5, 6, 15, 4, None])
    version = changed(version, "dispatch", delivered_kg=[0, 150, 150, 120])
    notes = visit(drawn(version) / "notes.html").locator(".note")
    assert lines(notes.first)[1:4] == [
        "Tôm sú SHRIMP Order no. DH-1, DH-2 40 kg on other trips 110 L3 – 5 50",
        "L1 1 Mar 2027 6 60",
        "Total 11 110",
    ]
    assert "Order no. DH-3" in notes.nth(1).locator("thead").inner_text()
    assert "Split order, part 2 of 2." in notes.last.inner_text()
    assert lines(notes.last)[:2] == [
        "Cá basa FISH Order no. DH-1 50 – – – 0",
        "Tôm sú SHRIMP Order no. DH-1, DH-2 110 kg on other trips 110 L2 1 Jun 2027 4 40",
    ]


def test_phones_instructions_and_the_driver_are_on_the_papers(tmp_path, drawn, visit):
    version = troubled_version(tmp_path, C1={"phone": "000 01", "instructions": "<i>Back gate</i>"})
    trucks = version.day.trucks.assign(driver="Early shift", phone="000 02")
    folder = drawn(replace(version, day=replace(version.day, trucks=trucks)))
    for name, sheet in ("sheets.html", ".driver"), ("notes.html", ".note"):
        shown = visit(folder / name).locator(sheet).first.inner_text()
        for fact in "Phone: 000 01", "<i>Back gate</i>", "Driver: Early shift, 000 02":
            assert fact in shown


def test_a_large_day_is_printed_from_several_files_with_whole_trucks(ruled, drawn, visit, monkeypatch):
    monkeypatch.setattr("tasks.report.sheets.MOST_ROWS_A_FILE", 25)
    folder = drawn(ruled)
    page = visit(folder / "sheets.html")
    assert page.locator(".sheet").count() == page.locator(".doors").count() == 1
    assert page.get_by_role("link").all_inner_texts() == ["T1", "T2"]
    for paper, sheet, counts in ("sheets", "sheet loading", [2, 1]), ("notes", "sheet note", [2, 2]):
        links = re.findall(r'<a href="(.*?)"', (folder / f"{paper}.html").read_text("utf-8"))
        assert [(folder / link).read_text("utf-8").count(f'class="{sheet}"') for link in links] == counts
