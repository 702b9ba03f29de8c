"""Files and rows that order the same lines."""

import pytest

from tests.files import refused_day
from tests.sites import read_day, rows

HEADER = "customer_id,product_id,quantity"
THREE = ["C1,FISH,5", "C2,FISH,6", "C3,FISH,7"]


def unusual(root, **files):
    return (
        read_day(root, **files)
        .remarks.query("kind == 'unconfirmed' and cause == 'unusual'")["message"]
        .tolist()
    )


def with_column(header, *cells):
    return "\n".join([f"{HEADER},{header}", *(f"{line},{cell}" for cell in cells for line in THREE)])


def test_two_files_that_order_the_same_lines_need_a_person(tmp_path):
    second = {"orders lần 2": f"{HEADER}\nc1,FISH,55\nC3,FISH,125\nC2,FISH,5"}
    [told] = unusual(tmp_path, **second)
    assert "orders lần 2.csv and inbox/2027-01-04/orders.csv both order C1 FISH, C3 FISH, and these 2" in told
    [told] = unusual(tmp_path, settings={"dock": {"language": "vi"}}, **second)
    assert "cùng đặt C1 FISH, C3 FISH" in told


@pytest.mark.parametrize(
    "files",
    [
        {"orders-late": f"{HEADER}\nC2,FISH,5"},
        {"orders-less": f"{HEADER}\nC1,FISH,-5"},
        {"orders (+1)": rows("orders")},
        {"orders": with_column("order_id", "A"), "orders-b": with_column("order_id", "B")},
        {"orders": with_column("Chi nhánh", "Q1"), "orders-b": with_column("Chi nhánh", "Q7")},
        {"orders": with_column("Tên chi nhánh", "Q1", "Q7")},
        {"orders": with_column("Tên khách", "Mây Q1", "Mây Q7")},
    ],
)
def test_what_is_plainly_another_order_is_no_copy(tmp_path, files):
    assert unusual(tmp_path, **files) == []


@pytest.mark.parametrize(
    "files",
    [
        {"orders": None, "orders (+1)": rows("orders"), "orders (+1) - Copy": rows("orders")},
        {"orders": with_column("Chi nhánh", "Q1"), "orders-b": with_column("Chi nhánh", "Q1")},
    ],
)
def test_a_copy_is_refused_whatever_its_marks(tmp_path, files):
    assert "a copy or a correction" in refused_day(tmp_path, **files)
