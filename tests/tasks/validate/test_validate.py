import pandera.pandas as pa
import pytest

from schemas.errors import InputRefused
from schemas.i18n import decode_phrase
from schemas.inputs import INPUT_TABLES, READ_TABLES
from tasks.ingest import ingest
from tasks.validate import read_master, validate
from tasks.validate import step as validation
from tests.files import refused_day
from tests.sites import DATE, read_day, rows, write_site

ORDERS = "customer_id,product_id,quantity,unit,order_id,min,max\n"
ARRIVALS = "pallet_id,product_id,quantity,unit,arrives_at,lot\n"


def assert_told(message, *expected):
    """Each expected fault has its line, and there is no other."""
    lines = message.splitlines()[1:]
    assert [text for text in expected if not any(text in line for line in lines)] == [], message
    assert len(lines) == len(expected), message


def skipping(root, **overrides):
    return validate(ingest(write_site(root, **overrides), DATE), skip_bad_rows=True)


def test_a_good_day_fits_the_schemas_with_its_defaults(tmp_path):
    day = read_day(tmp_path, orders=ORDERS + " c1 ,shrimp,7")
    for name, schema in INPUT_TABLES.items():
        schema.validate(getattr(day, name))
    assert day.orders.iloc[0, :4].tolist() == ["C1", "SHRIMP", 7, "kg"]
    assert day.customers["preferred_until"].equals(day.customers["preferred"])
    assert day.trucks["available_until"].tolist() == [2880, 2880]


def test_every_bad_order_row_is_told_at_once(tmp_path):
    orders = """C1,FSIH,5
        ZZ9,FISH,lots
        C2,FISH,-5
        C1,,5
        C1,SHRIMP,2.5,pack
        C1,FISH,2,pack
        C1,FISH,5,kg,,6,4
        C1,SHRIMP,999999,pack"""
    assert_told(
        refused_day(tmp_path, orders=ORDERS + orders),
        "orders.csv, row 2, column product_id, 'FSIH': This id is not in products. Did you mean FISH?",
        "row 3, column customer_id, 'ZZ9': This id is not in customers. Correct it",
        "row 3, column quantity, 'lots'",
        "row 4, column quantity, '-5': This negative line has no valid order",
        "row 5, column product_id: This cell must not be blank",
        "row 6, column quantity, '2.5': This is a fraction of a pack",
        "row 7, column unit, 'pack': This product has no pack_kg",
        "row 8, column min, '6': This contradicts quantity",
        "row 8, column max, '4': This contradicts quantity",
        "row 9, column quantity, '999999': These packs weigh more",
    )


def test_every_bad_arrival_row_is_told_at_once(tmp_path):
    arrivals = """P1,SHRIMP,25,kg
        P2,FISH,5,kg,2026-12-04 03:00
        P3,FISH,5,kg,01/04/2027 03:00
        P4,FISH,5,kg,,L1
        p4,fish,5,kg,,l1
        P4,FISH,5,kg,,L2"""
    assert_told(
        refused_day(tmp_path, arrivals=ARRIVALS + arrivals),
        "row 2, column quantity, '25': This is not a whole number of 10 kg packs",
        "row 3, column arrives_at, '2026-12-04 03:00': This is more than a week before",
        "row 4, column arrives_at, '01/04/2027 03:00': This is after the plan ends",
        "row 6, column pallet_id, 'p4': This is a duplicate: inbox/2027-01-04/arrivals.csv, row 5",
    )


def test_faults_in_all_master_tables_are_told_at_once(tmp_path):
    changes = {"C1": {"earliest": "23:00", "latest": "01:00"}, "C2": {"preferred_until": "06:00"}}
    told = refused_day(
        tmp_path,
        customers=[*rows("customers", **changes), {"customer_id": "dock"}],
        products="product_id,pack_kg\nSHRIMP,10\nFISH,0\nCRAB,0.4536\nSQUID,\nsquid,",
        trucks=rows("trucks", T1={"available_until": "04:00"}, T2={"max_trips": "1e30"}),
        contracts="customer_id,min_pct,low_pct,max_pct\nC1,90,85\nC2,0.8\nC3,,,99\nC4,,,100\nX7",
        travel="from_id,to_id,minutes,cost\nDOCK,C1,5,\nDOCK,C22,5,5\nC1,C2,5,5\nC1,C2,5,5",
    )
    assert_told(
        told,
        "customers.csv, row 2, column latest, '01:00': This is before earliest (23:00), so the window ends "
        "before it starts. If it means the next day, write 25:00.",
        "customers.csv, row 3, column preferred_until",
        "customers.csv, row 6, column customer_id, 'dock': DOCK means the dock itself",
        "products.csv, row 3, column pack_kg, '0'",
        "products.csv, row 4, column pack_kg, '0.4536': Round this to the gram",
        "products.csv, row 6, column product_id, 'squid': This is a duplicate",
        "trucks.csv, row 2, column available_until",
        "trucks.csv, row 3, column max_trips, '1e30': This must be 100 or less",
        "contracts.csv, row 2, column min_pct, '90': This contradicts low_pct",
        "contracts.csv, row 3, column min_pct, '0.8': This looks like a fraction",
        "contracts.csv, row 4, column max_pct, '99'",
        "contracts.csv, row 6, column customer_id, 'X7'",
        "travel.csv, row 2, column cost: This cell must not be blank",
        "travel.csv, row 3, column to_id, 'C22': This id is not in customers. Did you mean C2?",
        "travel.csv, row 5, column from_id, 'C1': This is a duplicate",
    )


def test_coordinates_that_make_no_sense(tmp_path):
    changes = {"C1": {"lat": 106.64, "lon": 10.7}, "C2": {"lat": 21.03}, "C3": {"lon": ""}}
    assert_told(
        refused_day(tmp_path, customers=rows("customers", **changes)),
        "row 2, column lat, '106.64': lat and lon seem to be swapped",
        "row 3, column lat, '21.03': With lon 106.67, this is 1,149 km from the dock",
        "row 4, column lon: This is blank, but lat is not",
    )
    assert_told(
        refused_day(tmp_path, settings={"dock": {"lat": 20.7}}), "The dock is 1,112 km from the customers"
    )


def test_estimating_legs_takes_a_price_and_the_docks_position(tmp_path):
    unset = {"travel": {"cost_per_km": None}, "dock": {"lat": None, "lon": None}}
    assert len(read_day(tmp_path, settings=unset).travel) == 20
    assert_told(refused_day(tmp_path, settings=unset, travel=None), "Set cost_per_km", "Set lat and lon")
    assert_told(refused_day(tmp_path, settings=unset, travel=rows("travel")[:-1]), "such as C4 to C3")


def test_what_is_legal_but_odd_gets_a_note(tmp_path):
    customers = rows("customers", C1={"preferred": "10:00"}, C2={"preferred": "", "preferred_until": "07:00"})
    day = read_day(tmp_path, customers=customers[:3], orders=rows("orders")[:4])
    assert day.remarks["message"].tolist() == [
        "The legs of C4 were ignored, as customers has no such ids.",
        "The preferred time lies outside earliest to latest for C1.",
        "preferred_until has no effect without preferred, for C2.",
    ]
    assert len(day.travel) == 12
    assert len(read_master(write_site(tmp_path, customers=customers[:3])).travel) == 20


@pytest.mark.parametrize(
    ("name", "copy"),
    [
        ("orders-resent", rows("orders")[::-1]),
        ("orders-part", rows("orders")[:3]),
        ("orders (1)", rows("orders", C1={"quantity": 9})),
    ],
)
def test_a_file_dropped_twice_is_refused_even_when_skipping(tmp_path, name, copy):
    with pytest.raises(InputRefused) as refused:
        skipping(tmp_path, **{name: copy})
    assert_told(str(refused.value), f"{name}.csv: This repeats the rows of inbox/2027-01-04/orders.csv")


def test_a_line_of_one_order_in_two_files_is_refused(tmp_path):
    told = refused_day(tmp_path, orders=ORDERS + "C1,FISH,5,,A1", orders_new=ORDERS + "C1,FISH,6,,A1")
    assert_told(told, "orders.csv, row 2, column order_id", "orders_new.csv, row 2, column order_id")


def test_repeats_are_grouped(tmp_path):
    orders = ORDERS + "ZZ9,FISH,5\n" * 500 + "".join(f"C1,FISH,x{number}\n" for number in range(100))
    told = refused_day(tmp_path, orders=orders)
    assert "rows 2, 3, 4, 5, 6 and 495 more, column customer_id, 'ZZ9'" in told
    assert "'x49' and 50 more: This is not a number" in told
    assert len(told.splitlines()) == 3


def test_bad_rows_are_set_aside_with_one_remark_each(tmp_path):
    day = skipping(
        tmp_path,
        orders=ORDERS + "C1,FISH,5\nZZ9,CRAB,lots",
        arrivals=ARRIVALS + "P1,FISH,5\nP1,FISH,5\nP2,FISH,5\nP2,FISH,6",
        settings={"dock": {"language": "vi"}},
    )
    assert (day.orders["customer_id"].tolist(), day.arrivals["pallet_id"].tolist()) == (["C1"], ["P1"])
    assert day.remarks[["kind", "cause", "customer_id", "pallet_id"]].to_numpy().tolist() == [
        ["bad_row", "invalid", "ZZ9", ""],
        *(["bad_row", "invalid", "", pallet] for pallet in ("P1", "P2", "P2")),
    ]
    assert "dòng 3, cột quantity, 'lots': Đây không phải là số" in day.remarks["message"][0]
    stored = decode_phrase(day.remarks["message_phrase"][0])
    assert stored.render("vi") == day.remarks["message"][0]
    assert f"{DATE}/orders.csv, row 3, column quantity, 'lots': This is not a number" in str(stored)


def test_a_check_added_to_a_schema_is_enforced(tmp_path, monkeypatch):
    in_fives = pa.Check(lambda quantity: quantity % 5 == 0, error="in fives")
    orders = READ_TABLES["orders"].update_column("quantity", checks=[pa.Check.le(90), in_fives])
    orders.checks = [pa.Check(lambda rows: rows["customer_id"] != "C4", error="not C4")]
    monkeypatch.setitem(READ_TABLES, "orders", orders)
    assert_told(
        refused_day(tmp_path, orders=ORDERS + "C1,FISH,5\nC2,FISH,7\nC3,FISH,95\nC4,FISH,5"),
        "row 3, column quantity, '7': This breaks the rule in fives.",
        "row 4, column quantity, '95': This must be 90 or less.",
        "row 5: This breaks the rule not C4.",
    )


def test_everyday_faults_are_told_in_vietnamese(tmp_path):
    site = write_site(tmp_path, orders=ORDERS + "C1,FISH,1.250\nZZ9,FISH,5")
    inbox = site.inbox(DATE)
    (inbox / "arrivals (1).csv").write_bytes((inbox / "arrivals.csv").read_bytes())
    with pytest.raises(InputRefused) as refused:
        validate(ingest(site, DATE))
    told = refused.value.message.render("vi")
    assert "arrivals (1).csv: Tệp này lặp lại" in told
    assert "dòng 2, cột quantity, '1.250': Số này có thể hiểu theo hai cách" in told
    assert "dòng 3, cột customer_id, 'ZZ9': Mã này không có trong bảng customers" in told


@pytest.mark.parametrize(
    "fault",
    [
        {"orders": ORDERS + "C1,FISH,1.250"},
        {"arrivals": ARRIVALS + "P1,FISH,5,kg,12/31/2026 22:00"},
        {"trucks": rows("trucks", T1={"capacity_kg": "big"})},
    ],
)
def test_only_single_order_and_arrival_rows_are_ever_skipped(tmp_path, fault):
    with pytest.raises(InputRefused, match=rf"{next(iter(fault))}\.csv, row 2"):
        skipping(tmp_path, **fault)


def test_too_many_customers_in_a_day(tmp_path, monkeypatch):
    monkeypatch.setattr(validation, "CUSTOMERS_A_DAY", 3)
    assert_told(refused_day(tmp_path), "Too many customers have orders: 4, and the limit is 3")
