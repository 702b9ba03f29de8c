"""`crossdock check` on days when nothing can be delivered."""

import pytest
from click.testing import CliRunner

from crossdock.cli import cli
from tests.sites import DATE, rows, write_site


def checked(root, **tables):
    write_site(root, **tables)
    result = CliRunner().invoke(cli, ["check", str(DATE), "--site", str(root)])
    assert result.exit_code == 0, result.output
    return result.stdout


def each(table, **cells):
    return [row | cells for row in rows(table)]


@pytest.mark.parametrize(
    ("tables", "why"),
    [
        ({"trucks": "truck_id,capacity_kg,available_from"}, "No truck is available"),
        ({"trucks": each("trucks", available_from="17:00")}, "The earliest a truck can be there"),
        ({"customers": each("customers", lat="", lon=""), "travel": None}, "No drivable route"),
        ({"customers": each("customers", max_truck_kg=200)}, "No truck can call"),
        ({"arrivals": each("arrivals", temperature_c=4)}, "all of them are held"),
        ({"arrivals": each("arrivals", arrives_at="15:00")}, "ready too late"),
    ],
)
def test_the_reason_takes_the_place_of_can_be_planned(tmp_path, tables, why):
    first_line = checked(tmp_path, **tables).splitlines()[0]
    assert first_line.startswith(f"Nothing can be delivered on {DATE}.")
    assert why in first_line


@pytest.mark.parametrize(
    "tables",
    [
        {"orders": "customer_id,product_id,quantity"},
        {"customers": rows("customers", C1={"max_truck_kg": 200})},
        {"arrivals": rows("arrivals", P3={"arrives_at": "15:00"})},
    ],
)
def test_a_day_with_no_orders_or_with_some_deliveries_can_be_planned(tmp_path, tables):
    assert "can be planned" in checked(tmp_path, **tables)
