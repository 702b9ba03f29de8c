import datetime as dt
import shutil

from click.testing import CliRunner

from crossdock.cli import cli
from tests.sites import DATE, rows, write_site


def run(command, site, *flags, date=DATE):
    return CliRunner().invoke(cli, [command, str(date), "--site", str(site.root), *flags])


def contents(site):
    return {path: path.is_file() and path.read_bytes() for path in site.root.rglob("*")}


def table(result):
    return [line.split() for line in result.stdout.splitlines()]


def test_shows_surplus_and_shortage_after_holds_and_writes_nothing(tmp_path):
    site = write_site(tmp_path, arrivals=rows("arrivals", P2={"temperature_c": -5}, P3={"quantity": 1250.5}))
    before = contents(site)
    result = run("check", site)
    assert result.exit_code == 0
    assert ["FISH", "1,250.5", "0", "200", "1,050.5", "0"] in table(result)
    assert ["SHRIMP", "300", "100", "300", "0", "100"] in table(result)
    assert "- Read inbox/2027-01-04/orders.csv (rows: 6, 500 kg)." in result.stdout
    assert (
        "Pallet P2 is held, with 100 kg of SHRIMP: too warm at -5 °C, where the limit is -15 °C."
        in result.stdout
    )
    assert contents(site) == before


def test_a_held_pallet_is_told_with_its_hold_or_its_products_limit(tmp_path):
    products = rows("products", FISH={"max_temperature_c": -22})
    told = run("check", write_site(tmp_path, products=products, holds="lot,reason\nl1,Recall")).stdout
    assert "Pallet P1 is held, with 200 kg of SHRIMP: it matches a row of holds (Recall)." in told
    assert "too warm at -21 °C, where the limit is -22 °C." in told


def test_bad_rows_exit_with_2_unless_skipped(tmp_path):
    site = write_site(tmp_path, orders=rows("orders", C3={"quantity": "[red]"}))
    before = contents(site)
    refused, skipped = run("check", site), run("check", site, "--skip-bad-rows")
    assert (refused.exit_code, skipped.exit_code) == (2, 0)
    assert "orders.csv, row 5, column quantity, '[red]'" in refused.stderr
    assert "orders.csv, row 5, column quantity, '[red]'" in skipped.stdout
    assert contents(site) == before


def test_leftovers_count_when_carried_over_or_dropped_into_an_inbox(tmp_path):
    arrivals = "pallet_id,product_id,quantity,lot\n=P1,FISH,1.1250,-7"
    no_orders, tomorrow = "customer_id,product_id,quantity", DATE + dt.timedelta(days=1)
    site = write_site(tmp_path, arrivals=arrivals, orders=no_orders)
    assert run("plan", site, "--direct", "--threads", "1").exit_code == 0
    write_site(
        tmp_path, date=tomorrow, arrivals=None, orders=no_orders, settings={"dock": {"carry_over": True}}
    )
    left = ["FISH", "1.125", "0", "0", "1.125", "0"]

    before = contents(site)
    assert left in table(run("check", site, date=tomorrow))
    assert contents(site) == before

    shutil.copy(site.plan(DATE) / "leftover.csv", site.inbox(tomorrow) / "arrivals.csv")
    result = run("check", site, date=tomorrow)
    assert left in table(result)
    assert "Pallet =P1" in result.stdout


def test_confirm_keeps_the_layouts_of_a_day_that_can_be_planned(tmp_path):
    site = write_site(tmp_path, orders="Mã KH,Mã hàng,SL\nC9,FISH,5")
    assert run("check", site, "--confirm").exit_code == 2
    write_site(tmp_path, orders="Mã KH,Mã hàng,SL\nC1,FISH,5")
    assert "run it with --confirm" in run("check", site).stdout
    assert not site.layouts.exists()
    said = run("check", site, "--confirm").stdout
    assert "orders.csv is confirmed, and kept in layouts/orders-" in said
    assert "To be confirmed" not in said
