import pytest

from schemas.inputs import INPUT_TABLES
from tasks.names import near_miss, nearest
from tests.files import read, unreadable

HEADER = "customer_id,product_id,quantity"
OWN = {"orders": {"customer_id": "Mã KH", "product_id": "Mã hàng", "quantity": ["Số lượng", "SL"]}}


def lines(table):
    return table[["customer_id", "product_id", "quantity"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Orders for 04/01/2027\n\n,QUANTITY,,Customer ID, product-id\n,5,,A,FISH\n,,,,\n,7,,B,FISH\n",
        f"{HEADER}\nA,FISH,5\nA Total,,5\n{HEADER}\nB,FISH,7\nGrand total,,12\n",
        f"STT,{HEADER}\n1,A,FISH,5\n2,B,FISH,7\n3,,,\nTổng cộng:,,,12\n,Người lập,,Kế toán\n",
        f"{HEADER}\nA,FISH,5\nB,FISH,7\n,,12\n",
        f"{HEADER},note,price\nA,FISH,5,early,9\nB,FISH,7\n",
        f"{HEADER}\nA,FISH,5,\nB,FISH,7,\n",
    ],
)
def test_whatever_surrounds_the_rows_is_passed_over(tmp_path, text):
    assert lines(read(tmp_path, "orders", text)) == [["A", "FISH", 5], ["B", "FISH", 7]]


def test_rows_that_only_look_like_totals_are_kept(tmp_path):
    assert len(read(tmp_path, "orders", f"{HEADER}\nTotal,FISH,5\nTổng kho,,7\n,,3\n")) == 3
    assert len(read(tmp_path, "customers", "customer_id,name\nTotal,\nSum,Sum Viên\n")) == 2


@pytest.mark.parametrize("header", ["Mã KH,Mã hàng,Số lượng", "MA KH,ma hang,sl", HEADER])
def test_the_sites_own_headers(tmp_path, header):
    assert lines(read(tmp_path, "orders", f"{header}\nA,FISH,5", columns=OWN)) == [["A", "FISH", 5]]


def test_messages_use_the_files_own_header(tmp_path):
    assert "column SL, 'x'" in unreadable(tmp_path, "orders", "Mã KH,Mã hàng,SL\nA,FISH,x", columns=OWN)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "The file is empty"),
        ("customer_id,product_id\nA,FISH", "no column quantity"),
        ("A,FISH,5", "The headers found are 'A', 'FISH', '5'"),
        (f"{HEADER},Quantity\nA,FISH,5,6", "2 columns for quantity"),
        (f"{HEADER},over_cots\nA,FISH,5,6", "'over_cots' is not known. Did you mean over_cost?"),
        (f"{HEADER},Loại\nA,FISH,5,thùng", 'the line unit = "Loại" under [columns.orders]'),
        (f"{HEADER}\nA,FISH,1,250", "row 2: This row has more cells"),
        (f"{HEADER},note\nA,FISH,1,250,\nB,FISH,5,", "row 2: This row has more cells"),
    ],
)
def test_a_doubtful_shape_is_refused(tmp_path, text, told):
    assert told in unreadable(tmp_path, "orders", text)


def test_a_look_alike_column_can_be_ignored(tmp_path):
    orders = read(tmp_path, "orders", f"{HEADER},Max kg\nA,FISH,5,6", reading={"ignore_columns": ["max_kg"]})
    assert orders["max"].isna().all()


@pytest.mark.parametrize(
    ("table", "header", "meant"),
    [
        ("trucks", "avaliable untill", "available_until"),
        ("trucks", "max_trip", "max_trips"),
        ("customers", "prefered", "preferred"),
        ("customers", "Longitude", "lon"),
        ("customers", "latest (hh:mm)", "latest"),
        ("customers", "service time", "service_minutes"),
        ("contracts", "product", "product_id"),
        ("orders", "mxa", "max"),
        ("orders", "max %", "max"),
        ("arrivals", "Temperature", "temperature_c"),
    ],
)
def test_near_misses(table, header, meant):
    assert near_miss(header, INPUT_TABLES[table].columns) == meant


def test_ordinary_extra_columns_are_near_nothing():
    known = [column for schema in INPUT_TABLES.values() for column in schema.columns]
    extras = (
        "note notes mobile price customer_name product_name tax fax row date time order_date unit_price STT"
    )
    extras += " supplier_id gross_kg vehicle status email contact district total amount no id order_cost"
    assert {extra: near_miss(extra, known) for extra in extras.split() if near_miss(extra, known)} == {}


@pytest.mark.parametrize(
    ("given", "likely"), [("7", "007"), ("TOM SU", "TÔM SÚ"), ("FSIH", "FISH"), ("Z9", None)]
)
def test_the_nearest_id(given, likely):
    assert nearest(given, ["070", "007", "TÔM SÚ", "FISH"]) == likely
