"""Columns that the site has not named, and the rows and units that they speak of."""

import datetime as dt

import pytest

from tests.files import KNOWN, omitted, order_lines, parsed, read, unreadable, xlsx

STARTS = {
    "orders": ("customer_id,product_id,quantity", "C1,FISH,5"),
    "arrivals": ("pallet_id,product_id,quantity", "P1,FISH,5"),
    "customers": ("customer_id", "C1"),
    "trucks": ("truck_id,capacity_kg,available_from", "T1,900,5h"),
}


def with_column(table, header, *cells):
    return "\n".join([f"{STARTS[table][0]},{header}", *(f"{STARTS[table][1]},{cell}" for cell in cells)])


@pytest.mark.parametrize(
    ("table", "header", "cell", "values"),
    [
        ("arrivals", "HSD", "30/12/2026", {"best_before": "2026-12-30"}),
        ("arrivals", "Exp. date (dd/mm/yy)", "03/2027", {"best_before": "2027-03-31"}),
        ("arrivals", "han su dung / Expiry", "Feb-28", {"best_before": "2028-02-29"}),
        ("arrivals", "Nhiệt độ (°C)", "âm 18", {"temperature_c": -18}),
        ("arrivals", "T°", "-5⁰C", {"temperature_c": -5}),
        ("arrivals", "Temp (°F)", "14", {"temperature_c": -10}),
        ("arrivals", "Batch no.", "007", {"lot": "007"}),
        ("arrivals", "Ngày đến,Giờ đến", "04/01/2027,19h", {"arrives_at": 1140}),
        ("arrivals", "arrives_at,ETA", "03/01/2027,15:00", {"arrives_at": -540}),
        ("orders", "ĐV tính", "Thùng", {"quantity": 5, "unit": "pack"}),
        ("orders", "UoM,max", "g,6", {"quantity": 0.005, "unit": "kg", "max": 0.006}),
        ("customers", "Khung giờ", "6-8h30", {"earliest": 360, "latest": 510}),
        ("customers", "preferred", "từ 6h đến 7h", {"preferred": 360, "preferred_until": 420}),
        ("customers", "Tọa độ", '"10.7769, 106.7009"', {"lat": 10.7769, "lon": 106.7009}),
        ("customers", "GPS", '"https://maps.example/@10.1,106.1,17z/!3d10.7!4d106.7"', {"lat": 10.7}),
        ("customers", "max_truck_kg", "2.5 tấn", {"max_truck_kg": 2500}),
    ],
)
def test_a_usual_column_is_read(tmp_path, table, header, cell, values):
    assert read(tmp_path, table, with_column(table, header, cell)).loc[0, list(values)].to_dict() == values


@pytest.mark.parametrize(
    ("table", "cells", "column"),
    [
        ("arrivals", ["-18", "-8.5"], "temperature_c"),
        ("arrivals", ["25/03/2027"], "best_before"),
        ("arrivals", ["LOT-0412"], "lot"),
        ("arrivals", ["09:00"], "arrives_at"),
        ("orders", ["kg", "thùng"], "unit"),
        ("orders", ["04/01/2027", "05/01/2027"], "delivery_date"),
        ("orders", ["Mới", "Đã hủy"], "status"),
        ("customers", ["6h-8h"], "opening_hours"),
    ],
)
def test_a_strange_header_over_telling_cells_is_refused_with_the_line_to_add(tmp_path, table, cells, column):
    text = with_column(table, "Cột X", *cells)
    assert f'{column} = "Cột X" under [columns.{table}]' in unreadable(tmp_path, table, text)
    assert "COLUMNS" not in omitted(parsed(tmp_path, table, text, columns={table: {column: "Cột X"}}))
    ignoring = parsed(tmp_path, table, text, reading={"ignore_columns": ["cột x"]})
    assert omitted(ignoring) == {"COLUMNS": ["Cột X"]}


@pytest.mark.parametrize(
    ("table", "header", "cell"),
    [
        ("orders", "Ngày đặt hàng", "05/01/2027"),
        ("orders", "Ngày", "02/01/2027"),
        ("orders", "Đơn vị", "Chi nhánh 2"),
        ("orders", "Sales", "Huy"),
        ("orders", "Quy cách", "thùng"),
        ("arrivals", "Nhiệt độ bảo quản", "-18"),
        ("arrivals", "Số phiếu", "46450"),
        ("customers", "Ngày tạo", "01/06/2026 08:00"),
    ],
)
def test_a_harmless_column_is_only_named(tmp_path, table, header, cell):
    assert omitted(parsed(tmp_path, table, with_column(table, header, cell))) == {"COLUMNS": [header]}


@pytest.mark.parametrize(
    ("table", "header", "meant", "unmeant", "cause"),
    [
        ("orders", "Trạng thái", "Đã xác nhận", "ĐÃ HUỶ", "CANCELLED"),
        ("orders", "Status", "", "Canceled by buyer", "CANCELLED"),
        ("orders", "Ghi chú", "hủy nếu trễ", "Khách hủy", "CANCELLED"),
        ("orders", "Đã hủy", "", "x", "CANCELLED"),
        ("orders", "Ngày giao", "T2 4/1", "05/01/2027", "OTHER_DATE"),
        ("arrivals", "QC", "Đạt", "Không đạt", "CANCELLED"),
        ("arrivals", "Ngày nhận", "01/12/2026", "05/01/2027", "OTHER_DATE"),
        ("trucks", "Tình trạng", "Hoạt động", "Bảo dưỡng", "CANCELLED"),
    ],
)
def test_a_row_that_is_not_meant_is_left_out(tmp_path, table, header, meant, unmeant, cause):
    found = parsed(tmp_path, table, with_column(table, header, meant, unmeant))
    assert (found.origins["row"].tolist(), omitted(found)[cause]) == ([2], [3])


def test_a_status_written_once_cancels_the_whole_order(tmp_path):
    text = "customer_id,status,product_id,quantity\nC1,hủy,FISH,1\n,,CRAB,2\nC2,,FISH,3"
    assert order_lines(tmp_path, text) == ["C2 FISH 3 kg"]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("ĐVT: tấn\n{}\nC1,FISH,1.1", "1100 kg"),
        ("Bảng kê số thùng\n{}\nC1,FISH,2", "2 pack"),
        ("Orders in cartons\n{}\nC1,FISH,2", "2 pack"),
        ("Đơn vị: Kho Tan Binh,Đơn vị tính: đồng\n{}\nC1,FISH,2", "2 kg"),
        ("ĐVT: tấn\n{}\nC1,FISH,2 kg", "2 kg"),
        ("{}\nC1,FISH,2\nGhi chú: số lượng tính theo thùng", "2 pack"),
        ("{} (MT)\nC1,FISH,2", "2000 kg"),
        ("{}\nC1,FISH,1\u200b2 gr\u200e", "0.012 kg"),
    ],
)
def test_a_unit_counts_wherever_it_is_written(tmp_path, text, line):
    assert order_lines(tmp_path, text.format(STARTS["orders"][0])) == [f"C1 FISH {line}"]


def test_a_title_may_give_the_date_or_the_temperature(tmp_path):
    for title in "Ngày giao: 05/01/2027\n", "Đơn hàng giao ngày 5/1\n":
        assert order_lines(tmp_path, title + with_column("orders", "", "")) == []
    trucks = "ĐVT: tấn\ntruck_id,Tải trọng,available_from\nT1,2.5,5h"
    assert (
        read(tmp_path, "trucks", trucks, columns={"trucks": {"capacity_kg": "Tải trọng"}})["capacity_kg"][0]
        == 2500
    )
    arrivals = read(tmp_path, "arrivals", "Nhiệt độ:,-8°C\n" + with_column("arrivals", "", ""))
    assert arrivals["temperature_c"].tolist() == [-8]


@pytest.mark.parametrize(
    ("table", "text", "told"),
    [
        ("orders", "customer_id,product_id,SL (kg),ĐVT\nC1,FISH,5,thùng", "differs from the row's unit"),
        ("orders", "customer_id,product_id,Qty (lb)\nC1,FISH,5", "'lb': This is not a unit"),
        ("orders", with_column("orders", "ĐVT", "Th"), "'Th': This is not a unit"),
        ("orders", "customer_id,product_id,quantity\nĐƠN ĐÃ HỦY\nC1,FISH,5", "but not which rows"),
        ("arrivals", with_column("arrivals", "Nhiệt độ thùng xe", "4"), "seems to hold temperatures"),
        ("orders", with_column("orders", "Status", "Draft"), "leaves it open"),
        ("orders", with_column("orders", "Ngày giao", "01/04/2027"), "seem to be swapped"),
        ("orders", with_column("orders", "Ngày giao", "04/01/2027", "mai"), "'mai': This is not a date"),
        ("arrivals", with_column("arrivals", "Temp", "-50C"), "not a number"),
        ("arrivals", with_column("arrivals", "", "-8"), "give it the header temperature_c"),
        ("arrivals", "pallet_id;product_id;quantity;temp\nP;FISH;1.250;-18.5", "ambiguous"),
        ("customers", with_column("customers", "Giờ nhận", '"6h-8h, 14h-16h"'), "one span of hours"),
    ],
)
def test_what_is_in_doubt_is_refused(tmp_path, table, text, told):
    assert told in unreadable(tmp_path, table, text, known=KNOWN)


def test_dates_that_another_regions_excel_has_half_swapped(tmp_path):
    def arrivals(*dates):
        return xlsx(
            data=[["pallet_id", "product_id", "quantity", "HSD"], *(["P", "FISH", 1, d] for d in dates)]
        )

    mixed = "25/03/2027", dt.date(2027, 2, 1)
    assert "row 3, column HSD, '2027-02-01': Day and month" in unreadable(
        tmp_path, "arrivals", arrivals(*mixed)
    )
    assert len(read(tmp_path, "arrivals", arrivals(*mixed, dt.date(2027, 2, 20)))) == 3


@pytest.mark.parametrize(
    ("dates", "reading", "notes"),
    [
        (["1/2/2027"], {}, 1),
        (["1/2/2027", "13/2/2027"], {}, 0),
        (["1/2/2027"], {"date_order": "day-first"}, 0),
    ],
)
def test_expiry_dates_that_fit_both_orders_get_a_note(tmp_path, dates, reading, notes):
    assert (
        len(parsed(tmp_path, "arrivals", with_column("arrivals", "HSD", *dates), reading=reading).notes)
        == notes
    )
