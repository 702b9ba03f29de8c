"""The columns and tables behind the rules of load and time."""

import datetime as dt

import pytest

from tasks.vocabulary.weekdays import parse_weekdays
from tests.files import read, refused_day, xlsx
from tests.sites import DATE, read_day, rows, write_site


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Tuesday; MON", "mon, tue"),
        ("mon - wed", "mon, tue, wed"),
        ("sat to mon", "mon, sat, sun"),
        ("T7 CN", "sat, sun"),
        ("thứ 2, 4, 6", "mon, wed, fri"),
        ("Từ thứ hai đến thứ tư", "mon, tue, wed"),
        ("thu 2, thu", "mon, thu"),
        ("Thứ Bảy và Chủ nhật", "sat, sun"),
        *((text, None) for text in ("thứ", "2, 4", "T8", "mon-", "not sun", "mon-tue-wed", ",")),
    ],
)
def test_weekdays(text, days):
    assert parse_weekdays(text) == days


def test_every_fault_is_told_with_its_cell_and_remedy(tmp_path):
    told = refused_day(
        tmp_path,
        customers=rows("customers", C1={"zone": "Inner"}),
        trucks=rows("trucks", T1={"break_minutes": 30, "break_from": "11:00"}, T2={"break_until": "12:00"}),
        holds="lot,supplier,reason\n,,Recall\nL1,,",
        closures="place,from,until,weekdays\nIner,06:00,09:00,\nC1,22:00,02:00,\nC2,06:00,07:00,lễ",
        traffic="from,until,speed_pct,weekdays\n06:00,09:00,50,\n07:00,07:30,0.6,T3\n09:00,09:00,70,",
    )
    for expected in (
        "trucks.csv, row 2, column break_until: A break needs",
        "trucks.csv, row 3, column break_minutes: The break has a time but no length",
        "holds.csv, row 2, column lot: This row names no goods",
        "Did you mean Inner?",
        "row 3, column until, '02:00': This must be after from (22:00). If it runs past midnight, write 26",
        "closures.csv, row 4, column weekdays, 'lễ'",
        "row 3, column from, '07:00': On tue this overlaps master/traffic.csv, row 2",
        "row 3, column speed_pct, '0.6': This looks like a fraction",
        "traffic.csv, row 4, column until, '09:00'",
    ):
        assert expected in told


def test_vietnamese_tables_are_read_whole_and_without_a_note(tmp_path):
    day = read_day(
        tmp_path,
        customers=rows("customers", C1={"zone": "Nội thành"}, C2={"zone": "NỘI THÀNH", "needs_tags": "Nhẹ"}),
        trucks=rows("trucks", T1={"tags": "bửng; nhẹ"}),
        holds="Số lô,NCC,Lý do\nL1,,Thu hồi\n,Cá An Giang,Giám đốc yêu cầu",
        closures="Khu vực,Từ,Đến,Loại xe,Thứ\nnội thành,6h,9h,NHẸ;t2,T2-T3\nc3,11h,12h,,",
        traffic="Từ;Đến;Tốc độ (%);Thứ\n6h;8h;60;T2\n6h;8h;60%;CN",
    )
    assert set(day.remarks["cause"]) == {"layout"}
    assert day.holds["reason"].tolist() == ["Giám đốc yêu cầu", "Thu hồi"]
    (zone,) = set(day.customers["zone"]) - {""}
    assert day.closures[["place", "weekdays"]].to_numpy().tolist() == [["C3", ""], [zone, "mon, tue"]]
    assert day.traffic.to_numpy().tolist() == [[360, 480, 60, "mon"], [360, 480, 60, "sun"]]


@pytest.mark.parametrize("language", ["en", "vi"])
def test_a_rule_that_can_have_no_effect_is_noted(tmp_path, language):
    day = read_day(
        tmp_path,
        settings={"dock": {"language": language}},
        products=rows("products", FISH={"pack_volume": "0.002"}),
        customers=rows("customers", C2={"needs_tags": "lift, T2"}),
        trucks=rows("trucks", T1={"tags": "lift", "capacity_volume": 3}),
        arrivals=rows("arrivals", P3={"supplier": ""}),
        holds="product_id,supplier\nCRAB,\n,Biển Xanh",
        closures="place,from,until,trucks\nC1,06:00,07:00,heavy;lift",
    )
    named = ["CRAB", ": P3.", ": heavy.", "C2", ": SHRIMP.", ": T2."]
    assert [name in note for name, note in zip(named, day.remarks["message"], strict=True)] == [True] * 6


def test_a_hold_finds_a_supplier_under_another_header_and_by_its_own_code(tmp_path):
    day = read_day(
        tmp_path,
        products=rows("products", FISH={"other_codes": "An: 77"}),
        arrivals="pallet_id,product_id,quantity,NCC\nP1,77,5,An\nP2,FISH,5,Bình",
        holds="product_id,supplier\n77,an",
    )
    assert (day.holds["product_id"].tolist(), day.arrivals["supplier"].tolist()) == (["FISH"], ["An", "Bình"])


def test_a_closure_is_ignored_where_the_day_has_its_own_customers(tmp_path):
    site = write_site(tmp_path)
    (site.inbox(DATE) / "customers.csv").write_bytes((site.master / "customers.csv").read_bytes())
    day = read_day(tmp_path, closures="place,from,until\nC9,06:00,07:00")
    assert any("closures.csv, row 2, column place, 'C9'" in str(line) for line in day.receipt)


def test_small_volumes_fractions_of_a_minute_and_formatted_cells(tmp_path):
    for text in "product_id,pack_volume\nA,0.025", "product_id;Thể tích (m3)\nA;0,025":
        assert read(tmp_path, "products", text)["pack_volume"].tolist() == [0.025]
    cells = [["customer_id", "service_minutes"], ["A", "7,5"], ["B", "10 min"], ["C", dt.time(0, 5)]]
    assert read(tmp_path, "customers", xlsx(customers=cells))["service_minutes"].tolist() == [7.5, 10, 5]

    def as_percentage(book):
        book.active["C2"].number_format = "0%"

    sheet = [["from", "until", "speed_pct"], [dt.time(6), dt.time(8), 0.6]]
    assert read(tmp_path, "traffic", xlsx(as_percentage, traffic=sheet))["speed_pct"].tolist() == [60]


def test_a_column_that_is_read_but_not_kept_may_have_the_sites_own_header(tmp_path):
    orders = "customer_id,product_id,quantity,Xử lý\nC1,FISH,5,hủy\nC2,FISH,6,"
    day = read_day(tmp_path, orders=orders, settings={"columns.orders": {"status": "Xử lý"}})
    assert day.orders["customer_id"].tolist() == ["C2"]
