"""What people write in cells: statuses, hours, count words, labels and shelf lives."""

from dataclasses import replace

import pytest

from schemas.errors import InputRefused
from tasks.ingest import ingest
from tasks.validate import validate
from tasks.vocabulary.status import cancels, status_of
from tests.files import omitted, parsed, read, refused_day, unreadable, xlsx
from tests.sites import DATE, read_day, write_site

ORDERS = "customer_id,product_id,quantity"
ARRIVALS = "pallet_id,product_id,quantity"


def messages(day, kind):
    return " ".join(day.remarks["message"][day.remarks["kind"] == kind])


@pytest.mark.parametrize(
    ("table", "status", "texts"),
    [
        (
            "arrivals",
            "cancelled",
            "Not OK|NOT-OK|Chưa đạt|chua dat|ko đạt|Không đạt yêu cầu|OK: no|Đạt; hư hỏng",
        ),
        ("arrivals", "cancelled", "không được chấp nhận|not good|NG|Không đạt hư hỏng"),
        (
            "arrivals",
            "live",
            "Not damaged|Nguyên vẹn, không hư hỏng|no damage|not damaged or broken|Damaged: no",
        ),
        ("arrivals", "live", "Delivered|Đã giao|không bị hỏng|QC passed|dat"),
        ("arrivals", "", "OK but thawed|Đạt, rã đông|Pending|chưa nhận|hồng|✗|No|không rõ|OK 50%"),
        ("arrivals", "undecided", "QC pending|not released|Tạm giữ"),
        ("trucks", "cancelled", "Not available|không hoạt động|Chưa sẵn sàng|not in service|Ngừng hoạt động"),
        ("trucks", "", "chưa sửa chữa|bận"),
        (
            "orders",
            "live",
            "Chưa giao hàng|not yet delivered|Not cancelled|Cancelled: no|Pending|chưa hoàn thành",
        ),
        ("orders", "cancelled", "Cancelled: yes|Không giao|Canceled by buyer|Đã giao; đã hủy"),
        ("orders", "delivered", "Delivered|Đã giao hàng|da giao|Giao hàng thành công|Fulfilled"),
        ("orders", "undecided", "Chưa xác nhận|not confirmed|Đã giao một phần|Partially shipped|chờ hủy"),
        ("orders", "", "Đã giao cho tài xế|Giao không thành công"),
    ],
)
def test_the_meaning_of_a_status(table, status, texts):
    assert {text: status_of(text, table) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), status
    )


def test_a_remark_cancels_only_if_it_says_nothing_else():
    assert all(map(cancels, ["khách hủy rồi nha", "Hủy giúp em dòng này", "pls cancel", "không lấy nữa"]))
    assert not any(map(cancels, ["hủy nếu trễ", "anh Huy", "không hủy", "hủy?", "khách"]))


@pytest.mark.parametrize(
    ("header", "stays", "goes", "why"),
    [
        ("Trạng thái hủy", "No", "Yes", "CANCELLED"),
        ("Trạng thái hủy", "Chưa hủy", "Đã hủy", "CANCELLED"),
        ("Cancelled at", "", "2027-01-03 15:20", "CANCELLED"),
        ("status", "Confirmed", "Delivered", "DELIVERED"),
        ("Đã giao", "chưa", "x", "DELIVERED"),
        ("SL đã giao", "0", "5", "DELIVERED"),
        ("Open qty", "5", "0", "DELIVERED"),
    ],
)
def test_an_order_that_is_closed_is_left_out(tmp_path, header, stays, goes, why):
    orders = parsed(tmp_path, "orders", f"{ORDERS},{header}\nC1,FISH,5,{stays}\nC2,FISH,5,{goes}")
    assert (orders.values["quantity"].tolist(), omitted(orders), orders.doubts) == ([5], {why: [3]}, [])


def test_only_what_is_left_of_an_order_is_planned(tmp_path):
    text = f"{ORDERS} (tấn),SL đã giao,SL còn lại\nC1,FISH,2,0.5,1.5\nC2,FISH,1,,"
    assert read(tmp_path, "orders", text)["quantity"].tolist() == [1500, 1000]
    assert "between 0 and the quantity" in unreadable(tmp_path, "orders", f"{ORDERS},SL còn lại\nC1,FISH,2,9")


def test_a_truck_may_be_marked_by_yes_or_no(tmp_path):
    text = "truck_id,capacity_kg,available_from,Available\nT1,900,5h,yes\nT2,900,5h,no"
    assert read(tmp_path, "trucks", text)["truck_id"].tolist() == ["T1"]


@pytest.mark.parametrize(("word", "customers"), [("Gấp", ["C1", "C2"]), ("Completed", ["C1"])])
def test_a_guessed_status_needs_a_person_until_it_is_confirmed(tmp_path, word, customers):
    raw = ingest(write_site(tmp_path, orders=f"{ORDERS},status\nC1,FISH,5,-\nC2,FISH,5,{word}"), DATE)
    day = validate(raw)
    assert day.orders["customer_id"].tolist() == customers
    assert word in messages(day, "unconfirmed")
    confirmed = [replace(text, confirmed_words=frozenset([word])) for text in raw.tables["orders"]]
    assert word not in messages(
        validate(replace(raw, tables=raw.tables | {"orders": confirmed})), "unconfirmed"
    )


@pytest.mark.parametrize(
    ("date", "is_today"),
    [
        ("2027-01-03T23:30:00Z", True),
        ("2027-01-03 17:00:00 +0000 UTC", True),
        ("2027-01-03T12:00-05:00", True),
        ("04/01/2027 23:00 GMT+7", True),
        ("04/01/2027 10:00-12:00", True),
        ("2027-01-04T17:00:00.000Z", False),
    ],
)
def test_a_delivery_date_is_on_the_docks_clock(tmp_path, date, is_today):
    assert len(read(tmp_path, "orders", f"{ORDERS},delivery_date\nC1,FISH,5,{date}")) == is_today


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("Giờ nhận hàng", "trước 8h30", [0, 510]),
        ("Giờ nhận hàng", "Sau 2h chiều", [840, 2880]),
        ("Delivery hours", "after 6am and before 9am", [360, 540]),
        ("Khung giờ", "từ 8h trở đi", [480, 2880]),
        ("earliest,latest", "sau 6h,trước 9h", [360, 540]),
    ],
)
def test_hours_as_before_and_after(tmp_path, header, cells, hours):
    customers = read(tmp_path, "customers", f"customer_id,{header}\nC1,{cells}")
    assert customers.loc[0, ["earliest", "latest"]].tolist() == hours


def test_hours_that_are_no_single_span_are_refused(tmp_path):
    assert "one span" in unreadable(
        tmp_path, "customers", 'customer_id,opening_hours\nC1,"trước 8h, sau 14h"'
    )
    assert "not a time" in unreadable(tmp_path, "customers", "customer_id,latest\nC1,sau 8h")


def test_a_count_word_is_a_pack_unless_that_cannot_be(tmp_path):
    day = read_day(tmp_path, orders=f"{ORDERS},unit\nC1,SHRIMP,3,Trái")
    assert day.orders["unit"].tolist() == ["pack"]
    assert "SHRIMP (trái)" in messages(day, "note")
    assert "no pack_kg" in refused_day(tmp_path, orders=f"{ORDERS}\nC1,FISH,3 vỉ")
    assert "larger packs" in refused_day(tmp_path, orders=f"{ORDERS}\nC1,SHRIMP,3 con\nC2,SHRIMP,1 thùng")


@pytest.mark.parametrize(
    ("table", "text", "values"),
    [
        ("customers", "Mã KH,Tên KH,Địa chỉ,Địa chỉ giao hàng\nC1,An,Q1,Q7", {"name": "An", "address": "Q7"}),
        ("products", "SKU,Item name\nFISH,Basa", {"name": "Basa"}),
        ("arrivals", f"{ARRIVALS},Mã NCC,Tên NCC\nP,FISH,5,N1,Biển Đông", {"supplier": "Biển Đông"}),
        ("arrivals", f"Nhà cung cấp: Biển Đông\n{ARRIVALS}\nP,FISH,5", {"supplier": "Biển Đông"}),
        (
            "arrivals",
            f"{ARRIVALS},Nhiệt độ,Nhiệt độ giữa,Nhiệt độ cuối\nP,FISH,5,-18,-8,",
            {"temperature_c": -8},
        ),
        ("arrivals", f"{ARRIVALS},Temp 1 (°F),Temp 2 (°F)\nP,FISH,5,-4,14", {"temperature_c": -10}),
        ("arrivals", "pallet_id,SKU,Trọng lượng (cả bì),Trọng lượng tịnh\nP,FISH,88,65", {"quantity": 65}),
        ("arrivals", "pallet_id,SKU,Số thùng,G.W,N.W (kg)\nP,FISH,6,70,61", {"quantity": 6, "net_kg": 61}),
        ("arrivals", f"{ARRIVALS},NSX,HSD\nP,FISH,5,31/08/2026,6 tháng", {"best_before": "2027-02-28"}),
        ("arrivals", f"{ARRIVALS},NSX,HSD (ngày)\nP,FISH,5,25/12/2026,9", {"best_before": "2027-01-03"}),
        (
            "arrivals",
            f"{ARRIVALS},MFG,Shelf life\nP,FISH,5,2025-03-01,2 years",
            {"best_before": "2027-03-01"},
        ),
        (
            "arrivals",
            f"{ARRIVALS},HSD,Ngày hết hạn\nP,FISH,5,1 năm,2027-05-20",
            {"best_before": "2027-05-20"},
        ),
    ],
)
def test_values_under_usual_headers(tmp_path, table, text, values):
    assert read(tmp_path, table, text).loc[0, list(values)].to_dict() == values


def test_a_gross_weight_is_never_the_quantity(tmp_path):
    assert "no column quantity" in unreadable(
        tmp_path, "arrivals", "pallet_id,SKU,Trọng lượng (cả bì)\nP,FISH,88"
    )


def test_a_shelf_life_needs_a_production_date(tmp_path):
    (note,) = parsed(tmp_path, "arrivals", f"{ARRIVALS},HSD\nP,FISH,5,24 tháng").notes
    assert "no production date" in str(note)
    assert "not a date" in unreadable(tmp_path, "arrivals", f"{ARRIVALS},NSX,HSD\nP,FISH,5,hôm qua,24 tháng")


def test_a_drop_down_label_gives_its_id_if_the_name_fits(tmp_path):
    day = read_day(tmp_path, orders=f"{ORDERS}\nC1 - Biển Đông,[FISH] Cá basa,5\nSiêu thị Phú Mỹ (c2),FISH,5")
    assert day.orders[["customer_id", "product_id"]].to_numpy().tolist() == [["C1", "FISH"], ["C2", "FISH"]]
    for label in "C1 - Chi nhánh 2", "C1 - C2":
        assert "not in customers" in refused_day(tmp_path, orders=f"{ORDERS}\n{label},FISH,5")


def test_a_ban_in_a_zone_with_no_customer_is_a_note(tmp_path):
    site = {"customers": "customer_id,zone\nC1,Quận 1\nC2,\nC3,\nC4,"}
    day = read_day(tmp_path, closures="place,from,until\nQuận 3,6h,9h", **site)
    assert "'Quận 3' have no effect" in messages(day, "note")
    assert "Did you mean Quận 1" in refused_day(tmp_path, closures="place,from,until\nquan1,6h,9h", **site)


@pytest.mark.parametrize("again", [",L1", ",", "-,L1", "Bien Dong,L1"])
def test_a_pallet_listed_again_with_less_said_is_a_duplicate(tmp_path, again):
    arrivals = f"{ARRIVALS},supplier,lot\nP1,FISH,200,Biển Đông,L1\nP1,FISH,200,{again}"
    assert "duplicate" in refused_day(tmp_path, arrivals=arrivals)


def test_a_sheets_name_does_not_make_a_listed_pallet_another_suppliers(tmp_path):
    site = write_site(tmp_path, arrivals=f"{ARRIVALS},supplier\nP1,FISH,200,Biển Đông")
    header = ARRIVALS.split(",")
    book = xlsx(Sáng=[header, ["P1", "FISH", 200]], Chiều=[header, ["P2", "FISH", 10]])
    (site.inbox(DATE) / "arrivals kho.xlsx").write_bytes(book)
    with pytest.raises(InputRefused, match="repeats the rows"):
        validate(ingest(site, DATE))
