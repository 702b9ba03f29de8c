"""Rows that bear on one another, the notes of a day, and its receipt."""

import pytest

from schemas import columns as c
from schemas.errors import InputRefused
from schemas.inputs import READ_TABLES
from tasks.ingest import ingest
from tasks.validate import validate
from tests.files import read, refused_day, table_of, xlsx
from tests.sites import DATE, read_day, rows, write_site

ORDERS = "customer_id,product_id,quantity,unit\n"
ARRIVALS = "pallet_id,product_id,quantity,supplier,temperature_c,arrives_at\n"


def cells(table, *columns):
    return table[list(columns)].astype(object).fillna("").to_numpy().tolist()


def skipping(root, **overrides):
    return validate(ingest(write_site(root, **overrides), DATE), skip_bad_rows=True)


def test_negative_lines_net_or_take_their_order_with_them(tmp_path):
    lines = [
        "C1,SHRIMP,10,pack",
        "C1,SHRIMP,-20,kg",
        "C2,FISH,5,kg",
        "C2,FISH,-5,kg",
        "C3,FISH,5,kg",
        "C3,FISH,-2x,kg",
        "C4,FISH,5,kg",
        "C4,FISH,-6,kg",
    ]
    day = skipping(tmp_path, orders=ORDERS + "\n".join(lines))
    assert cells(day.orders, "customer_id", "quantity", "unit") == [["C1", 8, "pack"]]
    assert list(day.remarks.query("kind == 'bad_row'")["customer_id"]) == ["C3", "C3", "C4", "C4"]


@pytest.mark.parametrize(
    ("files", "told"),
    [
        ({"orders": ORDERS + "C1,FISH,50\nC1,FSIH,-20"}, "'FSIH'"),
        ({"orders": ORDERS + "C1,FISH,5\nKhách,Hàng,Thùng\nC2,SHRIMP,3"}, "'Thùng'"),
        ({"arrivals": ARRIVALS + "P1,FISH,50\nP2,FISH,-20"}, "'-20'"),
        ({"orders": [*rows("orders"), *rows("orders", C2={"quantity": 9})[:4]]}, "pasted twice"),
        ({"orders-coop": rows("orders", C2={"quantity": 9})}, "a copy or a correction"),
        ({"orders (An's conflicted copy)": ORDERS + "C1,FISH,51"}, "a copy or a correction"),
        ({"travel": "from_id,to_id,minutes,cost\nKho,C1,5,5\nC1,Kho,5,5"}, "If it is the dock, write DOCK"),
    ],
)
def test_what_skipping_rows_would_get_wrong_is_refused(tmp_path, files, told):
    with pytest.raises(InputRefused) as refused:
        skipping(tmp_path, **files)
    assert told in str(refused.value)


def test_more_orders_for_a_line_still_add_up_and_a_blank_unit_is_still_kg(tmp_path):
    day = read_day(tmp_path, orders_late=ORDERS + "C1,SHRIMP,2,pack\nC1,FISH,50,\nC2,FISH,8,\nC2,FISH,8,")
    assert (len(day.orders), day.remarks["cause"].tolist()) == (10, ["unusual"])


def test_the_same_rows_for_two_branches_and_a_file_of_corrections_are_no_repeats(tmp_path):
    branches = "customer_id,product_id,quantity,branch\nC1,FISH,5,A\nC2,FISH,6,A\nC1,FISH,5,B\nC2,FISH,6,B"
    day = read_day(tmp_path, orders=branches, orders_corrected=ORDERS + "C1,FISH,-1")
    assert day.orders["quantity"].tolist() == [4, 5, 6, 6]


def test_a_unit_written_once_is_not_taken_for_kg(tmp_path):
    told = refused_day(tmp_path, orders=ORDERS + "C1,FISH,2,tấn\nC2,FISH,1,")
    assert "row 3, column unit: This is blank, which means kg" in told


def test_a_day_whose_orders_are_all_for_another_is_refused(tmp_path):
    orders = "customer_id,product_id,quantity,delivery_date\nC1,FISH,5,2027-01-05"
    assert "Every order is for another date" in refused_day(tmp_path, orders=orders)


def test_a_pallet_has_one_temperature_and_time_even_if_that_row_is_set_aside(tmp_path):
    lines = "1,FISH,x,An,-8,04:00\n1,SHRIMP,10,,,\n1,FISH,5,Bình,,\n2,FISH,5,An,warm,\n2,SHRIMP,10,An,,"
    day = skipping(tmp_path, arrivals=ARRIVALS + lines)
    assert cells(day.arrivals, "pallet_id", "supplier", "temperature_c", "arrives_at") == [
        ["1", "Bình", "", ""],
        ["1", "", -8, 240],
    ]


def test_a_sheet_for_each_supplier_with_its_own_pallets_and_codes(tmp_path):
    site = write_site(tmp_path, arrivals=None, products=rows("products", FISH={"other_codes": "An: 77; B-1"}))
    sheets = {
        name: table_of(f"pallet_id|product_id|quantity; {lines}")
        for name, lines in {"An": "1|77|5; 2|FISH|6", "Bình": "1|b-1|7"}.items()
    }
    (site.inbox(DATE) / "arrivals.xlsx").write_bytes(xlsx(**sheets))
    assert cells(validate(ingest(site, DATE)).arrivals, "pallet_id", "product_id", "supplier") == [
        ["1", "FISH", "An"],
        ["1", "FISH", "Bình"],
        ["2", "FISH", "An"],
    ]
    clash = rows("products", FISH={"other_codes": "shrimp"})
    assert "stands for SHRIMP too" in refused_day(tmp_path / "clash", products=clash)


def test_what_is_unlikely_gets_a_note(tmp_path):
    day = read_day(
        tmp_path,
        customers=rows("customers", C3={"lat": "", "lon": ""}, C4={"latest": "noon"}),
        trucks=rows("trucks", T2={"capacity_kg": 2.5}),
        travel=[leg for leg in rows("travel") if leg["to_id"] != "C3"],
        orders=ORDERS + "C1,SHRIMP,1,thùng\nC2,SHRIMP,1,gói\nC2,FISH,0,kg\nC3,FISH,1,kg",
        arrivals=rows("arrivals", P2={"lot": "L1"}),
    )
    expected = [
        "faults for C4",
        "2.5 kg for T2",
        "of 0 for C2",
        "reaches C3",
        "SHRIMP (gói, thùng)",
        "before: L1",
    ]
    assert [text in note for text, note in zip(expected, day.remarks["message"], strict=True)] == [True] * 6
    assert any("column latest, 'noon'" in str(line) for line in day.receipt)


def test_the_receipt_weighs_what_it_leaves_and_its_notes_ignore_the_order_of_rows(tmp_path):
    header, *lines = table_of(
        "Mã KH|product_id|quantity|unit|status|Giá; C1|FISH|5|kg||9; C2|SHRIMP|3|pack|hủy; C3|FISH|1|tấn|hủy"
    )

    def day(lines, **settings):
        site = write_site(tmp_path, orders=None, settings=settings)
        (site.inbox(DATE) / "orders.xlsx").write_bytes(
            xlsx(orders=[header, *lines], late=[header, ["C4", "FISH", 7]])
        )
        (site.inbox(DATE) / "old").mkdir(exist_ok=True)
        (site.inbox(DATE) / "old" / "orders.csv").write_text(ORDERS + "C1,FISH,8")
        return validate(ingest(site, DATE))

    first = day(lines)
    assert [line.replace(f"inbox/{DATE}/", "") for line in map(str, first.receipt) if "orders" in line] == [
        "Read orders.xlsx [orders] (rows: 1, 5 kg): 'Mã KH' as customer_id.",
        "old/orders.csv was not read (rows: 1, 8 kg). If it counts, move it out of its subfolder.",
        "orders.xlsx: the sheet 'late' was not read (rows: 1, 7 kg).",
        "orders.xlsx [orders]: these columns were not read: 'Giá'.",
        "orders.xlsx [orders]: left out as cancelled or out of use (rows: 2, 1,030 kg). Rows 3-4.",
    ]
    assert list(first.remarks["kind"]) == ["note"] * 4 + ["unconfirmed"] * 2
    assert day(lines[::-1]).remarks.equals(first.remarks)
    quiet = day(lines, reading={"ignore_columns": ["Giá", "late", "old"]}, dock={"language": "vi"})
    assert [note.partition(": ")[2] for note in quiet.remarks.query("kind == 'note'")["message"]] == [
        "bỏ qua vì đã hủy hoặc ngừng dùng (2 dòng, 1.030 kg)."
    ]


def test_a_table_needs_only_its_schema_to_be_read(tmp_path, monkeypatch):
    columns = {"lot": c.identifier(needed=False), "from": c.clock(), "until": c.clock(), "reason": c.text()}
    monkeypatch.setitem(READ_TABLES, "bans", type(READ_TABLES["trucks"])(columns, name="bans"))
    bans = read(tmp_path, "bans", "Recalls\nlot,from,reason\nL1,6h-8h,\n,,listeria")
    assert cells(bans, *columns) == [["L1", 360, 480, ""], ["", "", "", "listeria"]]
