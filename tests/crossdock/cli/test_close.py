import pandas as pd
import pytest
from click.testing import CliRunner

import crossdock
from crossdock.cli import cli
from tests.sites import DATE, write_site


@pytest.fixture
def site(tmp_path):
    site = write_site(tmp_path)
    crossdock.plan(site.root, DATE, iterations=200)
    return site


def close(site, *arguments):
    return CliRunner().invoke(cli, ["close", str(DATE), *map(str, arguments), "--site", str(site.root)])


def test_the_command_records_refuses_and_warns_of_rows_that_it_replaces(site):
    file = site.root / "morning.xlsx"
    assert close(site, file).exit_code == 2
    pd.DataFrame({"customer_id": ["C1"], "product_id": "SHRIMP", "quantity": 99, "unit": "pack"}).to_excel(
        file, index=False
    )
    refused = close(site, file)
    assert refused.exit_code == 2
    assert "morning.xlsx, row 2, column quantity" in refused.output

    pd.DataFrame({"customer_id": ["C1"], "quantity": 0, "owed": "yes"}).to_excel(file, index=False)
    so_far = close(site, file, "--so-far").output
    assert "stays open" in so_far
    assert "150 kg is owed" in so_far
    assert "Quantity penalties: 0 VND as planned, 2,137,500 VND as it turned out." in so_far
    assert "rows for C1 no longer count" in close(site).output
    assert "nothing was changed" in close(site).output


def test_python_takes_a_table_of_values(site):
    rows = [
        {"customer_id": "C3", "quantity": 100.125, "owed": True},
        {"customer_id": "C2", "arrived_at": "07:10"},
    ]
    day = crossdock.close(site.root, DATE, rows)
    assert (day.closed, day.record, day.picks["returned_kg"].sum()) == (True, 1, 19.875)
    assert day.lines["owed_kg"].sum() == 19.875
    assert (day.planned_costs["time"], day.costs["time"]) == (0, 10_000)
    assert "07:10" in set(day.stops["arrived_at"])
    with pytest.warns(UserWarning, match="no longer count"):
        assert crossdock.close(site.root, DATE).picks["received_kg"].sum() == 500
