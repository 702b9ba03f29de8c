import re

import pytest

from tests.tasks.report.plans import idle_version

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


def test_the_drivers_sheet_has_address_times_and_both_amounts(troubled, drawn, visit):
    sheet = visit(drawn(troubled) / "sheets.html").locator(".driver").nth(1)
    assert lines(sheet) == [
        "25:30 1. =1+1 C2 Quận 7 Allowed 25:30–26:00 Preferred 25:30",
        "Tôm sú SHRIMP 150 130 13",
    ]


def test_each_sheet_prints_on_its_own_page_and_one_truck_can_be_printed_alone(troubled, drawn, visit):
    page = visit(drawn(troubled) / "sheets.html")
    assert printed_pages(page) == 6
    page.select_option("#truck", label="T2")
    assert printed_pages(page) == 2


def test_a_day_with_no_trips_says_so(tmp_path, drawn, visit):
    assert "No truck goes out." in visit(drawn(idle_version(tmp_path)) / "sheets.html").inner_text("main")
