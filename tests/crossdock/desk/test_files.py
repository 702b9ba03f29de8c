"""Files in and out of the desk, and the column names that it saves."""

import stat
import tomllib

import pytest

from tasks import limits
from tests.crossdock.desk.support import csv_of, drop, text_of
from tests.flows.support import posix_only
from tests.sites import DATE, contents, write_site

pytestmark = pytest.mark.server


def test_an_upload_cannot_name_a_path(open_desk, site, tmp_path):
    client, before = open_desk(site), contents(tmp_path)
    for name in "../../up.csv", "..\\..\\back.csv", f"{tmp_path}/whole.csv", "C:stream.csv":
        assert drop(client, DATE, "orders", name, csv_of("orders")).status_code == 200
    assert drop(client, DATE, "../orders", "table.csv", csv_of("orders")).status_code == 400
    assert drop(client, "plans", "orders", "orders.csv", csv_of("orders")).status_code == 404
    names = "orders-up.csv", "orders-back.csv", "orders-whole.csv", "orders-C-stream.csv"
    assert contents(tmp_path).keys() - before.keys() == {site.inbox(DATE) / name for name in names}


def test_an_upload_obeys_the_readers_limits(open_desk, site, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    client, before = open_desk(site), contents(site.root)
    assert "over the limit" in text_of(drop(client, DATE, "orders", "orders.csv", "x" * 1001))
    assert "is not a table" in text_of(drop(client, DATE, "orders", "orders.html", "x"))
    assert "does not belong here" in text_of(drop(client, "master", "trucks", "orders.csv", "x"))
    assert contents(site.root) == before


def test_no_file_is_destroyed_and_the_ones_replaced_are_not_read(open_desk, site):
    client = open_desk(site)
    second, third = csv_of("orders", "120", "110"), csv_of("orders", "120", "100")
    drop(client, DATE, "orders", "orders.csv", second)
    drop(client, "master", "trucks", "Xe tải.csv", csv_of("trucks", "350", "400"))
    page = text_of(drop(client, DATE, "arrivals", "ORDERS.txt", third))
    assert "Read inbox/2027-01-04/ORDERS.txt (rows: 6, 480 kg)" in page
    assert "Read master/trucks-Xe tải.csv" in page
    assert "not read" not in page

    client.post(f"/files/{DATE}/remove", data={"name": "ORDERS.txt"})
    assert [path.name for path in site.inbox(DATE).iterdir()] == ["arrivals.csv"]
    kept = [content.decode() for content in contents(site.root / "replaced").values()]
    assert sorted(kept) == sorted([csv_of("orders"), second, third, csv_of("trucks")])


@posix_only
def test_a_download_cannot_leave_its_folder(open_desk, planned):
    client = open_desk(planned)
    papers = f"/days/{DATE}/papers/1"
    assert client.get(f"{papers}/plan.xlsx").content == (planned.plan(DATE) / "plan.xlsx").read_bytes()
    assert client.get(f"/files/{DATE}/orders.csv").text == csv_of("orders")

    for folder in planned.plan(DATE), planned.inbox(DATE):
        (folder / "link.csv").symlink_to(planned.settings_file)
    for folder in papers, f"/files/{DATE}":
        for name in "link.csv", "..%2F..%2Fcrossdock.toml", "..%5C..%5Ccrossdock.toml", "%2E%2E":
            assert client.get(f"{folder}/{name}").status_code == 404


@posix_only
def test_a_column_is_named_from_a_list_and_the_settings_keep_their_comments(open_desk, site):
    written = f'# Ours\n{site.settings_file.read_text()}[columns.orders]\ncustomer_id = "Mã"  # sales\n'
    site.settings_file.write_text(written)
    site.settings_file.chmod(0o600)
    client = open_desk(site)
    orders = 'Ai "mua",product_id,quantity,Kệ\nC1,FISH,50,x\n'.replace('Ai "mua"', '"Ai ""mua"""')
    page = drop(client, DATE, "orders", "orders.csv", orders)
    assert "1 fault to mend" in text_of(page)
    assert 'value="customer_id"' in page.text
    assert 'value="quantity"' not in page.text

    choices = {"table": ["orders"] * 2, "header": ['Ai "mua"', "Kệ"], "column": ["customer_id", "-"]}
    page = text_of(client.post(f"/files/{DATE}/columns", data=choices))
    assert "can be planned" in page
    assert "Columns that are not read" not in page
    text = site.settings_file.read_text()
    assert tomllib.loads(text)["columns"]["orders"] == {"customer_id": ["Mã", 'Ai "mua"']}
    assert [comment in text for comment in ("# Ours", "# sales")] == [True, True]
    assert stat.S_IMODE(site.settings_file.stat().st_mode) == 0o600

    client.post("/site/headers", data={"table": "orders", "header": 'Ai "mua"'})
    assert site.settings_file.read_text().startswith(written)


def test_a_choice_that_would_spoil_the_settings_is_not_saved(open_desk, site):
    before = contents(site.root)
    choice = {"table": "orders", "header": "Kệ", "column": "shelf"}
    assert "shelf is not known" in text_of(open_desk(site).post(f"/files/{DATE}/columns", data=choice))
    assert contents(site.root) == before


def test_a_faulty_master_table_is_told_before_the_night_meets_it(open_desk, site):
    client = open_desk(site)
    assert text_of(client.get("/site/faults")) == ""
    (site.master / "trucks.csv").write_text(csv_of("trucks", "350", "large"))
    assert "master/trucks.csv, row 2, column capacity_kg" in text_of(client.get("/site/faults"))


def test_faults_and_the_receipt_are_in_the_sites_language(open_desk, tmp_path):
    client = open_desk(write_site(tmp_path, settings={"dock": {"language": "vi"}}))
    assert "Đã đọc inbox/2027-01-04/orders.csv (6 dòng, 500 kg)" in text_of(client.get(f"/days/{DATE}"))
    page = text_of(drop(client, DATE, "orders", "orders.csv", csv_of("orders", ",kg", "x,kg")))
    assert "các dòng 3, 5, 7, cột quantity" in page
    assert "Đây không phải là số" in page
