"""Whether a dropped file is added or replaces another, and that nothing good gives way to something bad."""

import html
import io
import re

import openpyxl
import pytest

from crossdock.templates import write_templates
from flows.day.check import check_day
from schemas.site import Site
from tests.crossdock.desk.support import csv_of, drop, text_of
from tests.sites import DATE, contents, write_site

pytestmark = pytest.mark.server

CORRECTION = "customer_id,product_id,quantity\nC1,FISH,55\nC3,FISH,125\n"
OTHER_SUPPLIER = "pallet_id,product_id,quantity\nQ1,FISH,70\n"
TRUCKS = "truck_id,capacity_kg,available_from\n"
FILES = f"/days/{DATE}/files"


def ask(client, place, table, name, content):
    return drop(client, place, table, name, content, ask="true")


def hidden(page, name):
    return html.unescape(re.search(f'name="{name}" value="([^"]*)"', page.text)[1])


def answer(client, page, place=DATE, **choice):
    fields = {name: hidden(page, name) for name in ("drop", "seen")}
    return client.post(f"/files/{place}/answer", data=fields | choice)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def doubts(site):
    return check_day(site, DATE)[0].remarks.query("kind == 'unconfirmed'")["message"].tolist()


def test_a_correction_a_namesake_and_a_bad_trucks_table(open_desk, browse, tmp_path):
    site = write_site(tmp_path, settings={"dock": {"language": "vi"}})
    page, before = browse(open_desk(site), FILES), contents(site.inbox(DATE))

    def choose(table, name, content):
        file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
        with page.expect_navigation():
            page.set_input_files(f"#{table} [type=file]", file)

    def press(label):
        with page.expect_navigation():
            page.get_by_role("button", name=label).click()

    choose("orders", "Đơn hàng lần 2.csv", csv_of("orders", "120", "110"))
    assert "6 dòng cũng có trong tệp mới" in page.inner_text(".question")
    assert contents(site.inbox(DATE)) == before
    press("Thay tệp này")
    choose("arrivals", "arrivals.csv", OTHER_SUPPLIER)
    assert "trùng tên" in page.inner_text(".question")
    press("Thêm vào")
    totals = check_day(site, DATE)[1].products.sum(numeric_only=True)
    assert (totals["ordered_kg"], totals["received_kg"], doubts(site)) == (490, 570, [])

    page.click("#replaced summary")
    with page.expect_download() as download:
        page.click("#replaced a")
    assert (download.value.suggested_filename, download.value.path().read_text()) == (
        "orders.csv",
        csv_of("orders"),
    )
    press("Dùng lại")
    press("Thay tệp này")
    assert names(site.inbox(DATE)) == ["arrivals (+1).csv", "arrivals.csv", "orders.csv"]

    page.goto("/site")
    before = contents(site.root)
    choose("trucks", "Xe.csv", csv_of("trucks", "350", "lớn"))
    assert "master/trucks-Xe.csv, dòng 2, cột capacity_kg, 'lớn'" in page.inner_text(".faults")
    assert contents(site.root) == before


def test_a_question_outlasts_a_restart_is_asked_once_and_is_told_to_the_night(open_desk, site):
    client = open_desk(site)
    for _ in range(2):
        ask(client, DATE, "orders", "lần 2.csv", CORRECTION)
    assert [doubt[:40] for doubt in doubts(site)] == ["orders-lần 2.csv was dropped at the desk"]
    page = (client := open_desk(site)).get(FILES)
    assert page.text.count('name="drop"') == 1
    assert "was not used" in text_of(answer(client, page, answer="discard"))
    assert "already been answered" in text_of(answer(client, page, replace="orders.csv"))
    assert (names(site.inbox(DATE)), doubts(site)) == (["arrivals.csv", "orders.csv"], [])
    assert "already here" in text_of(ask(client, DATE, "orders", "orders.csv", csv_of("orders")))


def test_an_answer_does_not_replace_what_a_colleague_saved_meanwhile(open_desk, site):
    client, theirs = open_desk(site), csv_of("orders", "120", "99")
    page = ask(client, DATE, "orders", "lần 2.csv", CORRECTION)
    (site.inbox(DATE) / "orders.csv").write_text(theirs)
    page = answer(client, page, replace="orders.csv")
    assert "Someone has changed these files" in text_of(page)
    assert (site.inbox(DATE) / "orders.csv").read_text() == theirs
    answer(client, page, replace="orders.csv")
    assert names(site.inbox(DATE)) == ["arrivals.csv", "orders-lần 2.csv"]


def test_equal_orders_that_both_count_are_not_asked_about_again(open_desk, site):
    client = open_desk(site)
    answer(client, ask(client, DATE, "orders", "b.csv", csv_of("orders")), answer="add")
    assert (check_day(site, DATE)[1].lines["ordered_kg"].sum(), doubts(site)) == (1000, [])
    answer(client, ask(client, DATE, "orders", "b.csv", CORRECTION), replace="orders-b (+1).csv")
    assert (check_day(site, DATE)[1].lines["ordered_kg"].sum(), doubts(site)) == (680, [])


def test_long_names_that_differ_in_the_middle_are_two_files(open_desk, site):
    client = open_desk(site)
    for pallet in "Q1", "Q2":
        name = f"{'Phiếu giao hàng ' * 4}{pallet}{' ngày 04 tháng 01' * 3}.csv"
        assert "Saved as" in text_of(
            ask(client, DATE, "arrivals", name, OTHER_SUPPLIER.replace("Q1", pallet))
        )
    assert len(check_day(site, DATE)[1].pallets) == 5


def test_a_program_does_not_replace_another_suppliers_file(open_desk, site):
    client, before = open_desk(site), contents(site.inbox(DATE))
    assert drop(client, DATE, "arrivals", "arrivals.csv", OTHER_SUPPLIER).status_code == 409
    assert contents(site.inbox(DATE)) == before
    assert 'name="drop"' in client.get(FILES).text


def test_more_trucks_may_be_added_but_the_same_trucks_only_replace(open_desk, site):
    client = open_desk(site)
    answer(
        client, ask(client, "master", "trucks", "thuê.csv", TRUCKS + "T3,500,05:00"), "master", answer="add"
    )
    assert len(check_day(site, DATE)[0].trucks) == 3
    page = ask(client, "master", "trucks", "mới.csv", TRUCKS + "T1,900,05:00")
    assert 'value="add"' not in page.text
    assert answer(client, page, "master", answer="add").status_code == 400
    answer(client, page, "master", answer="replace")
    assert check_day(site, DATE)[0].trucks["capacity_kg"].tolist() == [900]


@pytest.mark.parametrize("place", ["master", DATE])
def test_a_bad_master_table_is_not_saved(open_desk, tmp_path, place):
    site = write_site(tmp_path, contracts="customer_id,min_pct\nC4,70", travel=None)
    client, before = open_desk(site), contents(site.root)
    cases = [
        ("trucks", TRUCKS, "has no rows"),
        ("trucks", b"PK\x03\x04 cut short", "trucks.csv"),
        ("trucks", "Biển,Nặng\nT1,5", "first remove the present file"),
        ("trucks", TRUCKS + "T1,900,17:00", "nothing could be delivered"),
        ("customers", "customer_id\nC1\nC2\nC3\nC4", "No drivable route"),
    ]
    if place == "master":
        cases += [("customers", csv_of("customers", "C4", "C5"), "master/contracts.csv, row 2")]
    for table, content, told in cases:
        page = drop(client, place, table, f"{table}.csv", content)
        assert (page.status_code, told in text_of(page)) == (400, True), text_of(page)
    assert contents(site.root) == before


def test_a_table_with_fewer_faults_than_the_present_one_is_saved(open_desk, tmp_path):
    site = write_site(tmp_path, customers=csv_of("customers", "06:20", "soon"))
    mended = csv_of("customers").replace("06:20", "soon", 1)
    assert drop(open_desk(site), "master", "customers", "customers.csv", mended).status_code == 200


@pytest.mark.parametrize("step", [1, -1])
def test_a_new_site_takes_its_tables_in_any_order(open_desk, tmp_path, step):
    write_templates(site := Site(tmp_path), "en")
    client = open_desk(site)
    tables = {table: csv_of(table) for table in ("products", "customers", "trucks", "travel")}
    for table, content in [*tables.items(), ("contracts", "customer_id,min_pct\nC4,70")][::step]:
        page = ask(client, "master", table, "ours.csv", content)
        assert "Saved as" in text_of(page)
        is_ready = len(list(site.master.glob("*.csv"))) >= (4 if step == 1 else 5)
        assert ("is ready" in text_of(page)) == is_ready


def test_nothing_is_called_ready_when_nothing_can_be_delivered(open_desk, tmp_path):
    client = open_desk(write_site(tmp_path, trucks=TRUCKS + "T1,900,17:00"))
    for path in "/site", FILES:
        said = text_of(client.get(path))
        assert "No truck can call at any customer" in said
        assert not re.search("is ready for|can be planned", said)


def test_a_template_is_in_the_sites_language(open_desk, tmp_path):
    client = open_desk(write_site(tmp_path, settings={"dock": {"language": "vi"}}))
    book = openpyxl.load_workbook(io.BytesIO(client.get("/templates/trucks.xlsx").content))
    assert book.active["A1"].value == "Mã xe"


def settings_form(page):
    boxes = re.findall(r'<input[^>]* name="(\w+)" value="([^"]*)"', page.text)
    language = re.search(r'<option value="(\w+)" selected', page.text)[1]
    return {name: html.unescape(text) for name, text in boxes} | {
        "language": language,
        "timezone": "Asia/Ho_Chi_Minh",
    }


def test_a_settings_form_does_not_undo_a_colleagues_change(open_desk, tmp_path):
    client = open_desk(write_site(tmp_path, settings={"dock": {"language": "vi"}}))
    opened = settings_form(client.get("/site/settings"))

    def save(form, **changes):
        page = client.post("/site/settings", data=form | changes)
        terms = client.desk.readable_settings().terms
        return page, (terms.under_cost, terms.over_cost, terms.change_cost)

    save(opened, under_cost="1")
    assert save(opened, over_cost="2")[1] == (1, 2, 0)
    page, saved = save(opened, under_cost="3", change_cost="4")
    assert ("có người khác vừa đổi ô này thành '1'" in text_of(page), saved) == (True, (1, 2, 0))
    assert save(settings_form(page))[1] == (3, 2, 4)
    assert save(opened, shown="[")[0].status_code == 400


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"position": ""}, "Set lat and lon"),
        ({"position": "21.02, 105.83"}, "km from the customers"),
        ({"cost_per_km": ""}, "Set cost_per_km"),
    ],
)
def test_a_setting_that_would_block_planning_is_not_saved(open_desk, tmp_path, change, told):
    client = open_desk(write_site(tmp_path, travel=None))
    before = contents(tmp_path)
    page = client.post("/site/settings", data=settings_form(client.get("/site/settings")) | change)
    assert (page.status_code, told in text_of(page)) == (400, True)
    assert contents(tmp_path) == before


def test_read_only_files_are_named_and_the_answer_can_be_given_again(open_desk, site):
    client, orders = open_desk(site), site.inbox(DATE) / "orders.csv"
    page = ask(client, DATE, "orders", "lần 2.csv", CORRECTION)
    for path in orders, site.settings_file:
        path.chmod(0o444)
    before = contents(site.root)
    assert f"inbox/{DATE}/orders.csv is read-only" in text_of(answer(client, page))
    form = settings_form(client.get("/site/settings")) | {"name": "New"}
    assert "crossdock.toml is read-only" in text_of(client.post("/site/settings", data=form))
    assert contents(site.root) == before
    orders.chmod(0o644)
    assert "Saved as orders-lần 2.csv" in text_of(answer(client, page))
