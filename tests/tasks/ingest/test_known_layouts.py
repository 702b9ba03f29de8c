"""Layouts are asked about once, and then only what they do not cover."""

import datetime as dt
import tomllib

import pytest

from schemas.errors import InputRefused
from tasks.ingest import NOT_READ, FileReader, Omitted, ingest
from tasks.settings import load_settings
from tasks.validate import confirm_layouts, preview_file, save_layout, validate
from tests.files import table_of, xlsx
from tests.sites import DATE, write_site

FORM = "{title}; Mã KH|Mã hàng|SL|Ghi chú|Kệ; C1|FISH|5||; {more}; Tổng cộng||5; Người lập|Kế toán"


def site_with(root, text, name="orders", date=DATE):
    site = write_site(root, date=date, **{name.partition("-")[0]: None})
    (site.inbox(date) / f"{name}.xlsx").write_bytes(xlsx(Sheet1=table_of(text)))
    return site


def read(site, date=DATE):
    return validate(ingest(site, date))


def asked(site, date=DATE):
    found = read(site, date).remarks.query("kind == 'unconfirmed'")
    return [f"{cause}: {message}" for cause, message in zip(found["cause"], found["message"], strict=True)]


def lines(site):
    orders = read(site).orders
    return [f"{row.customer_id} {row.product_id} {row.quantity:g} {row.unit}" for row in orders.itertuples()]


def sheet_of(site, name):
    return preview_file(FileReader(site, DATE, load_settings(site)), site.inbox(DATE) / name)[0][0]


def choose(site, name, **fields):
    layout = sheet_of(site, name).layout_as_read()
    save_layout(site, layout.changed(**fields), layout)


def test_a_fortnight_in_a_confirmed_layout_raises_nothing(tmp_path):
    site = site_with(tmp_path, FORM.format(title="Đơn hàng ngày 03/01/2027", more="HẢI SẢN"))
    assert asked(site)[0].startswith(f"layout: inbox/{DATE}/orders.xlsx was read by a guess")
    ((_, kept),) = confirm_layouts(site, DATE)
    assert tomllib.loads(kept.read_text("utf-8"))["columns"][2] == ["SL", "quantity"]
    assert confirm_layouts(site, DATE) == []
    for date in (DATE + dt.timedelta(days) for days in range(14)):
        more = f"HẢI SẢN; C{date.day % 3 + 2}|SHRIMP|{date.day}0|giao sớm|" if date.day % 2 else ""
        text = FORM.format(title=f"Đơn hàng {date:%A %d/%m/%Y}", more=more) + f"; An {date.day}|Bình"
        assert read(
            site_with(tmp_path, text, "orders" + f"-{date}" * (date > DATE), date), date
        ).remarks.empty


@pytest.mark.parametrize(
    ("title", "more", "told"),
    [
        (
            "Đơn hàng",
            "C3: FISH 25kg",
            "unread: inbox/2027-01-04/orders.xlsx: The row 'C3: FISH 25kg' was not read",
        ),
        ("Đơn hàng", "giao sau nhé", "The row 'giao sau nhé' was not read"),
        ("Đơn hàng", "C2|FISH|7||A3", "The column 'Kệ' is filled"),
        ("Đơn hàng", "C2|FISH|7|hủy một nửa|", "says 'hủy một nửa', and that row was planned"),
        ("Đơn hàng ngày 05/01/2027", "", "names a later date"),
        ("ĐVT: tấn", "", "A title gives the unit 'tấn'"),
        ("Đơn hàng", "|SHRIMP|10||", "were given the one above"),
    ],
)
def test_what_a_confirmed_layout_does_not_cover_is_asked_once(tmp_path, title, more, told):
    confirm_layouts(site_with(tmp_path, FORM.format(title="Đơn hàng", more="")), DATE)
    site = site_with(tmp_path, FORM.format(title=title, more=more))
    (question,) = asked(site)
    assert told in question
    confirm_layouts(site, DATE)
    assert asked(site) == []


def test_a_forgotten_quantity_cannot_be_confirmed_away_but_a_forms_unused_lines_can(tmp_path):
    site = site_with(tmp_path, "customer_id|product_id|quantity; C1|FISH|5; C2|FISH|; C3|FISH|-")
    confirm_layouts(site, DATE)
    (question,) = asked(site)
    assert "The order 'C2 FISH' has no quantity" in question
    confirm_layouts(site_with(tmp_path, "Mã KH: C1; Mã hàng|SL; FISH|5; SHRIMP|"), DATE)
    assert asked(site_with(tmp_path, "Mã KH: C2; Mã hàng|SL; FISH|; SHRIMP|10")) == []


def test_a_status_word_is_confirmed_or_chosen_for_its_layout(tmp_path):
    site = site_with(tmp_path, "customer_id|product_id|quantity|status; C1|FISH|5|Xanh; C2|FISH|6|Tím")
    assert "'Tím', 'Xanh' is not known" in asked(site)[0]
    choose(site, "orders.xlsx", statuses={"tím": False})
    confirm_layouts(site, DATE)
    assert (asked(site), lines(site)) == ([], ["C1 FISH 5 kg"])


def test_choices_belong_to_one_layout(tmp_path):
    site = site_with(tmp_path, "Mã KH|Mã hàng|SL|Trạng thái; C1|FISH|5|Mới; C2|FISH|6|Đã hủy")
    site_with(tmp_path, "Mã pallet|Mã hàng|Lượng|Trạng thái; A1|SHRIMP|30|Hỏng", "arrivals-a")
    site_with(tmp_path, "Mã pallet|Mã hàng|Lượng|SL; B1|SHRIMP|3|300", "arrivals-b")
    (site.inbox(DATE) / "orders.csv").unlink()
    columns = [("Mã pallet", ""), ("Mã hàng", ""), ("Lượng", "quantity"), ("Trạng thái", NOT_READ)]
    choose(site, "arrivals-a.xlsx", columns=columns, unit="pack")
    assert read(site).arrivals[["quantity", "unit"]].to_numpy().tolist() == [[30, "pack"], [300, "kg"]]
    assert lines(site) == ["C1 FISH 5 kg"]


def test_a_chosen_unit_overrules_the_header_and_is_doubted_under_another_letterhead(tmp_path):
    site = site_with(tmp_path, "Siêu thị Mây; Mã KH|Mã hàng|Số thùng; C1|SHRIMP|20")
    choose(site, "orders.xlsx", unit="kg")
    confirm_layouts(site, DATE)
    assert (asked(site), lines(site)) == ([], ["C1 SHRIMP 20 kg"])
    assert "another title" in asked(site_with(tmp_path, "Quán Ốc; Mã KH|Mã hàng|Số thùng; C1|SHRIMP|20"))[0]


def test_a_row_is_left_out_by_its_words(tmp_path):
    site = site_with(tmp_path, "Mã KH|Mã hàng|SL; C1|FISH|5; |Phí giao|1")
    with pytest.raises(InputRefused, match="Phí giao"):
        read(site)
    choose(site, "orders.xlsx", rows={"phí giao": False})
    assert lines(site_with(tmp_path, "Mã KH|Mã hàng|SL; |Phí giao|2; C2|FISH|6")) == ["C2 FISH 6 kg"]


def test_an_order_that_was_left_out_by_choice_is_asked_about_on_another_day(tmp_path):
    text, later = "Mã KH|Mã hàng|SL; C1|FISH|5; C2|FISH|6", DATE + dt.timedelta(1)
    site = site_with(tmp_path, text)
    choose(site, "orders.xlsx", rows={"c1 | fish": False})
    confirm_layouts(site, DATE)
    assert (asked(site), lines(site)) == ([], ["C2 FISH 6 kg"])
    assert "'C1 FISH 5' was not read" in asked(site_with(tmp_path, text, date=later), later)[0]


def test_a_layout_that_was_spoilt_by_hand_is_asked_about_again(tmp_path):
    site = site_with(tmp_path, "Mã KH|Mã hàng|SL; C1|FISH|5")
    ((_, kept),) = confirm_layouts(site, DATE)
    kept.write_text(kept.read_text("utf-8").replace('"quantity"', '"amount"'), "utf-8")
    assert asked(site)[0].startswith("layout")


def test_each_filled_cell_has_one_role(tmp_path):
    text = "Đơn hàng; Mã KH|Mã hàng|SL|Giá|Status; C1|FISH|5|9|; C2|FISH|6|9|hủy; Tổng||11"
    sheet = sheet_of(site_with(tmp_path, text), "orders.xlsx")
    roles = [
        [sheet.role(row + 1, place) for place, cell in enumerate(sheet.grid.row(row)) if cell]
        for row in range(len(sheet.grid))
    ]
    assert roles == [
        [Omitted.TITLE],
        ["header"] * 5,
        ["value", "value", "value", Omitted.COLUMNS],
        [Omitted.CANCELLED] * 5,
        [Omitted.TOTAL] * 2,
    ]


@pytest.mark.parametrize(
    ("text", "later"),
    [
        ("Mã KH|FISH|SHRIMP; ĐVT|kg|thùng; C1|5|2; C2|7|", "Mã KH|SHRIMP|FISH; ĐVT|thùng|kg; C3|1|1"),
        ("|Kg|Thùng; Mã KH|FISH|SHRIMP; C1|5|2; C2|7|", "|Kg; Mã KH|FISH; C3|1"),
        ("Mã KH|FISH|SHRIMP - thùng; C1|5|2; C2|7|", "Mã KH|FISH; C3|1"),
        (
            "TUYẾN 1; Mã hàng|ĐVT|C1; FISH|kg|5; SHRIMP|thùng|2; ; TUYẾN 2; Mã hàng|ĐVT|C2; FISH|kg|7",
            "TUYẾN 1; Mã hàng|ĐVT|C3|C4; FISH|kg|5|1; ; TUYẾN 3; Mã hàng|ĐVT|C2; FISH|kg|7",
        ),
        (
            "Mã hàng|ĐVT|Tồn C1|Đặt C1|Tồn C2|Đặt C2; FISH|kg|1|5|2|7; SHRIMP|thùng|9|2||",
            "Mã hàng|ĐVT|Tồn C3|Đặt C3; FISH|kg|1|5",
        ),
        (
            "Mã KH|Mã hàng 1|SL 1|Mã hàng 2|SL 2; C1 - Biển Đông|FISH|5|SHRIMP|2 thùng; C2|FISH|7||",
            "Mã KH|Mã hàng 1|SL 1|Mã hàng 2|SL 2; C3 - Ốc|FISH|1||",
        ),
        (
            "C1; Mã hàng|SL; FISH|5 kg; SHRIMP|2 thùng; ; Nơi giao: C2; Mã hàng|SL; FISH|7",
            "C3; Mã hàng|SL; FISH|1; C4; Mã hàng|SL; FISH|2",
        ),
        (
            "Mã KH: C1; ĐVT: thùng; Mã hàng|SL; FISH|5 kg; SHRIMP|2; Mã KH: C2; Mã hàng|SL; FISH|7",
            "Mã KH: C3; Mã hàng|SL; FISH|1",
        ),
        (
            "Mã KH|Mã hàng|SL; T2 04/01/2027; C1|FISH|5; C1|SHRIMP|2 thùng; C2|FISH|7; 5/1; C3|FISH|9",
            "Mã KH|Mã hàng|SL; Chủ nhật 3/1; C1|FISH|5; T2 4/1; C3|FISH|9",
        ),
    ],
)
def test_shapes_give_the_same_lines_and_keep_their_layout_with_other_ids(tmp_path, text, later):
    site = site_with(tmp_path, text)
    assert lines(site) == ["C1 FISH 5 kg", "C1 SHRIMP 2 pack", "C2 FISH 7 kg"]
    assert asked(site)[0].startswith("layout")
    confirm_layouts(site, DATE)
    assert asked(site) == []
    assert asked(site_with(tmp_path, later)) == []
    assert any(line.startswith("C3") for line in lines(site))


@pytest.mark.parametrize("name", ["orders-C2 04-01", "orders-Sieu thi Phu My"])
def test_a_customer_may_be_named_only_in_the_files_name(tmp_path, name):
    site = site_with(tmp_path, "Mã hàng|SL; FISH|7", name)
    assert lines(site) == ["C2 FISH 7 kg"]
    with pytest.raises(InputRefused, match="no column customer_id"):
        read(site_with(tmp_path, "Mã hàng|SL; FISH|7", "orders-C1 C3"))


def test_suppliers_lists_need_no_pallet_ids_but_orders_are_no_such_list(tmp_path):
    site_with(tmp_path, "Mã hàng|SL; FISH|70; FISH|70", "arrivals-An Giang")
    site = site_with(tmp_path, "Mã hàng|SL; FISH|70", "arrivals-Cà Mau")
    assert read(site).arrivals[["pallet_id", "supplier", "quantity"]].to_numpy().tolist() == [
        ["FISH-0401-70", "An Giang", 70],
        ["FISH-0401-70", "Cà Mau", 70],
        ["FISH-0401-70-2", "", 70],
    ]
    with pytest.raises(InputRefused, match="no column pallet_id"):
        read(site_with(tmp_path, "Mã KH|Mã hàng|SL; C1|FISH|7", "arrivals-x"))
