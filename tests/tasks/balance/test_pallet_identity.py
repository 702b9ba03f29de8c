import pytest

from schemas.errors import InputRefused
from tasks.report.sheets import sheet_files
from tests.tasks.planning import cells, plan_site

ORDERS = "customer_id,product_id,quantity\nC1,FISH,100"
HEADER = "pallet_id,product_id,quantity,supplier,temperature_c\n"


def test_two_suppliers_may_both_have_a_pallet_1():
    version = plan_site(
        orders=ORDERS, arrivals=HEADER + "1,FISH,60,An,-20\n1,FISH,40,Bình,-20\n1,FISH,9,Chi,-5"
    )
    assert cells(version.plan.loads, "pallet_id", "supplier", "kg") == [("1", "An", 60), ("1", "Bình", 40)]
    assert "<small>Bình</small>" in dict(sheet_files(version))["sheets.html"].decode()


def test_a_pallet_that_has_left_may_gain_a_supplier_but_not_change_it():
    first = plan_site(orders=ORDERS, arrivals=HEADER + "1,FISH,100,,-20")
    second = plan_site(first, now="08:00", orders=ORDERS, arrivals=HEADER + "1,FISH,100,An,-20")
    assert cells(second.plan.loads, "supplier", "kg") == [("An", 100)]
    with pytest.raises(InputRefused, match=r"pallet 1 \(FISH, from An\) is missing"):
        plan_site(second, now="08:00", orders=ORDERS, arrivals=HEADER + "1,FISH,100,Bình,-20")
