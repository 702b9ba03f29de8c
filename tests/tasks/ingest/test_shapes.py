"""Order forms and exports as people lay them out."""

import pytest

from tests.files import (
    KNOWN,
    delimited,
    ods,
    omitted,
    order_lines,
    parsed,
    read,
    table_of,
    unreadable,
    xls,
    xlsx,
)

HEADER = "customer_id|product_id|quantity"
LINES = ["C1 FISH 5 kg", "C1 CRAB 6 kg", "C2 FISH 7 kg"]
ROWS = "C1|FISH|5; C1|CRAB|6; C2|FISH|7"


def csv(text):
    return delimited(row.strip().split("|") for row in text.split(";"))


@pytest.mark.parametrize(
    "text",
    [
        f"Mã KH|Mã hàng|Số lượng (kg); {ROWS}",
        f"customer_id|Hàng hóa|; |Mã hàng|SL; {ROWS}",
        f"{HEADER}; Mã KH|Mã hàng|Số lượng; (1)|(2)|(3); {ROWS}",
        f"{HEADER}; A|B|1; {ROWS}",
        f"{HEADER}; C1|FISH|5; C1|CRAB|6; quantity|customer_id|product_id; 7|C2|FISH",
        f"{HEADER}; C1|FISH|5; |CRAB|6; C2|FISH|7",
        f"{HEADER}; C1|SHRIMP|; |FISH|5; nt|CRAB|6; C2|SHRIMP|-; |FISH|7",
        f"{HEADER}; C1||11; |FISH|5; |CRAB|6; C2||7; |FISH|7",
        f"{HEADER}; Khách hàng: C1 - Biển Đông||; |FISH|5; |CRAB|6; ; C2||; |FISH|7",
        f"{HEADER}; HẢI SẢN; C1|FISH|5; C1|CRAB|6; C1|Tổng|11; C2|FISH|7; Cộng C2||7; Số dòng = 3||18",
        f"{HEADER}; Tên khách hàng: Biển Đông||11; C1|FISH|5; C1|CRAB|6; ||11; C2|FISH|7",
        f"{HEADER}; {ROWS}; ||TP.HCM, ngày 3 tháng 1 năm 2027; Người lập|Kế toán|Giám đốc; An|Bình|Chi",
        f"{HEADER}; {ROWS}; Total||18; Thank you|and|goodbye",
        "Mã KH:|C1; Khách hàng: Biển Đông; product_id|quantity; FISH|5; CRAB|6; "
        "Mã KH: C2; product_id|quantity; FISH|7",
        "STT|customer_id|Tên|FISH|CRAB|Tổng; 1|C1|An|5|6|11; 2|C2|Bình|7|-|7; "
        "|Tổng cộng||12|6|18; |Người lập",
        "Khách|FISH|CRAB; C1|5|6; C2|7|0; C3||; |12|6",
    ],
)
@pytest.mark.parametrize("save", [csv, lambda text: xlsx(data=table_of(text))], ids=["csv", "xlsx"])
def test_the_same_three_lines(tmp_path, text, save):
    assert order_lines(tmp_path, save(text)) == LINES


def test_products_down_and_customers_across_with_units(tmp_path):
    assert order_lines(tmp_path, csv("product_id|ĐVT|C1|C2; FISH|tấn|2|; CRAB|thùng||3")) == [
        "C1 FISH 2000 kg",
        "C2 CRAB 3 pack",
    ]
    assert order_lines(tmp_path, csv("customer_id|FISH|CRAB (thùng)|SHRIMP; |||thùng; C1|1|2|3")) == [
        "C1 FISH 1 kg",
        "C1 CRAB 2 pack",
        "C1 SHRIMP 3 pack",
    ]


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        (f"{HEADER}; C1|FISH|5; C1|CRAB|6; |SHRIMP|7", "? SHRIMP 7 kg"),
        (f"{HEADER}; C1|FISH|5; Tổng||5; |CRAB|7", "? CRAB 7 kg"),
        (f"{HEADER}; C1|FISH|5; Quán Lạ; |CRAB|7", "Quán Lạ CRAB 7 kg"),
        (f"{HEADER}; C1|FISH|5; C2||5", "C2 ? 5 kg"),
        (f"{HEADER}|Số thùng; C1|FISH|5|; C2|CRAB||3", "C2 CRAB nan kg"),
        ("customer_id|FISH|CARB; C1|5|6", "C1 CARB 6 kg"),
        ("customer_id|FISH|CRAB; C1|5|; ||6", "? CRAB 6 kg"),
    ],
)
def test_a_row_in_doubt_stays_for_the_checks_to_refuse(tmp_path, text, kept):
    assert order_lines(tmp_path, csv(text))[-1] == kept


def test_a_row_with_a_known_id_is_never_a_signature(tmp_path):
    text = f"{HEADER}; C1|FISH|5; Tổng||5; C2|Kế toán|Giám đốc"
    assert "row 4, column quantity" in unreadable(tmp_path, "orders", csv(text), known=KNOWN)


def test_all_else_is_accounted_for(tmp_path):
    text = f"Đơn hàng; {HEADER}|giá; TÔM CÁ; C1|FISH|5|9; C1|CRAB|; {HEADER}|giá; |||gấp; Tổng||5; Người lập"
    assert omitted(parsed(tmp_path, "orders", csv(text), KNOWN)) == {
        "COLUMNS": ["giá"],
        "TITLE": [1],
        "TEXT": [3],
        "NO_QUANTITY": [5],
        "REPEATED_HEADER": [6],
        "OUTSIDE_COLUMNS": [7],
        "TOTAL": [8],
        "SIGNATURE": [9],
    }


def test_signatures_below_a_master_table(tmp_path):
    text = "Khách hàng; customer_id|name; C1|Quán Giám Đốc; Người lập|Giám đốc; (Ký, họ tên)|"
    assert read(tmp_path, "customers", csv(text))["customer_id"].tolist() == ["C1"]
    trucks = "truck_id|capacity_kg|available_from; T1|900|5h; T2|500|5h; Total|1400|"
    assert len(read(tmp_path, "trucks", csv(trucks))) == 2
    assert len(read(tmp_path, "products", "Hàng\nproduct_id\nFISH\n-----")) == 1


def test_a_header_over_two_rows(tmp_path):
    text = "pallet_id|product_id|quantity|Kiểm tra|; ||(tấn)|Nhiệt độ|HSD; P1|FISH|2|-8|25/03/2027"
    arrivals = read(tmp_path, "arrivals", csv(text))
    assert arrivals.loc[0, ["quantity", "temperature_c", "best_before"]].tolist() == [2000, -8, "2027-03-25"]
    hours = read(tmp_path, "customers", csv("customer_id|Giờ nhận hàng|; |Từ|Đến; C1|6h|8h"))
    assert hours.loc[0, ["earliest", "latest"]].tolist() == [360, 480]


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_sheet_for_each_customer(tmp_path, save):
    one, two = table_of("product_id|quantity; FISH|5; CRAB|6"), table_of("product_id|quantity; FISH|7")
    assert order_lines(tmp_path, save(**{"C1": one, "C2 - Phú Mỹ": two, "Tổng hợp": two})) == LINES
    told = unreadable(tmp_path, "orders", save(C1=one, C9=two), known=KNOWN)
    assert "orders [C9], row 1: There is no column customer_id" in told


@pytest.mark.parametrize(("names", "customer"), [(("03-01", "04-01"), "C2"), (("Sheet1", "Sheet2"), "C1")])
def test_sheets_for_other_days_or_with_the_same_lines_are_not_added_up(tmp_path, names, customer):
    sheets = [table_of(f"{HEADER}; {who}|FISH|5") for who in ("C1", customer)]
    assert "all look like" in unreadable(tmp_path, "orders", xlsx(**dict(zip(names, sheets, strict=True))))
