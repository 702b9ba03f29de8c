import datetime as dt

import pandas as pd
import pytest

from schemas.errors import InputRefused
from tasks.ingest import ingest, table_files
from tasks.validate import validate
from tests.files import refused_day
from tests.sites import DATE, read_day, rows, write_site


def test_files_are_found_in_any_case_and_lock_files_are_ignored(tmp_path):
    site = write_site(tmp_path)
    for name in "Orders B.XLSX", "~$orders.xlsx", ".~lock.orders.ods#", "orders.csv.bak", "Trucks.tsv":
        (site.inbox(DATE) / name).touch()
    files = table_files(site, DATE)
    assert {path.name for path in files["orders"]} == {"Orders B.XLSX", "orders.csv"}
    assert files["trucks"] == [site.inbox(DATE) / "Trucks.tsv"]
    assert table_files(site, DATE + dt.timedelta(days=1))["orders"] == []


def test_a_master_table_in_the_inbox_replaces_it_for_the_day(tmp_path):
    site = write_site(tmp_path, orders=rows("orders")[:2], contracts="customer_id,min_pct\nC1,50\nC2,60")
    (site.inbox(DATE) / "customers.csv").write_text("customer_id\nC1\n")
    day = validate(ingest(site, DATE))
    assert day.contracts["customer_id"].tolist() == ["C1"]
    assert set(day.travel["from_id"]) == {"DOCK", "C1"}
    assert day.remarks["message"].tolist() == [
        "inbox/2027-01-04/customers.csv replaces the customers in master for this day."
    ]


def test_missing_tables_are_named_without_blaming_the_others(tmp_path):
    told = refused_day(tmp_path, orders=None, arrivals=None, customers=None)
    assert len(told.splitlines()) == 4
    assert all(f"There is no {table} file" in told for table in ("orders", "arrivals", "customers"))


def test_a_day_may_have_no_orders_and_live_on_leftovers(tmp_path):
    day = read_day(
        tmp_path,
        orders="customer_id,product_id,quantity",
        arrivals=None,
        settings={"dock": {"carry_over": True}},
    )
    assert (len(day.orders), len(day.arrivals)) == (0, 0)


def test_data_that_is_not_read_does_not_go_unmentioned(tmp_path):
    site = write_site(tmp_path)
    for name in "đơn hàng.xlsx", "orders.pdf", "Thumbs.db", "photo.jpg":
        (site.inbox(DATE) / name).touch()
    notes = validate(ingest(site, DATE)).remarks["message"]
    assert [note.split(" was not read")[0].rpartition("/")[2] for note in notes] == [
        "orders.pdf",
        "photo.jpg",
        "đơn hàng.xlsx",
    ]

    (site.inbox(DATE) / "order B.csv").touch()
    with pytest.raises(InputRefused, match=r"order B\.csv: Only files whose names start with 'orders'"):
        validate(ingest(site, DATE))


def test_row_order_and_the_split_into_files_do_not_matter(tmp_path):
    orders = [*rows("orders"), rows("orders")[0] | {"quantity": 3}]
    whole = read_day(tmp_path / "whole", orders=orders)
    split = read_day(tmp_path / "split", orders=orders[:2:-1], orders_b=orders[2::-1])
    pd.testing.assert_frame_equal(whole.orders, split.orders)
    assert split.origins["orders"].iloc[0].tolist() == ["inbox/2027-01-04/orders_b.csv", 3]
