"""Closing a day from its signed notes."""

import datetime as dt
from html.parser import HTMLParser

import pytest

from flows.day.close import close_day
from flows.day.plan import plan_day
from schemas.request import PlanRequest
from tasks.history import query
from tasks.store import Catalogue, load_actuals
from tests.crossdock.desk.conftest import QUICK
from tests.crossdock.desk.planner import DeskUser
from tests.crossdock.desk.support import csv_of, drop, text_of
from tests.english import commands_in, english_in
from tests.sites import DATE, write_site

pytestmark = pytest.mark.server

CLOSE = f"/days/{DATE}/close"
C4_SHRIMP, C3_FISH, C4_FISH = "C4/1/SHRIMP", "C3/1/FISH/L3", "C4/1/FISH/L3"


class Notes(HTMLParser):
    """A truck's page as a browser holds it."""

    def __init__(self, client, truck_id=None, page=None):
        super().__init__()
        self.client, self.fields, self.names = client, {}, []
        self.page = page or client.get(f"{CLOSE}/notes", params={"truck_id": truck_id})
        self.text = text_of(self.page)
        self.feed(self.page.text)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if tag in ("input", "select"):
            self.names.append(found["name"])
        if tag == "input" and (found.get("type") != "checkbox" or "checked" in found):
            self.fields[found["name"]] = found["value"]
        if tag == "option" and "selected" in found:
            self.fields[self.names[-1]] = found["value"]

    def name(self, start):
        (name,) = (name for name in self.names if f"{name}/".startswith(f"{start}/"))
        return name

    def save(self, typed=()):
        fields = self.fields | {self.name(start): text for start, text in dict(typed).items()}
        return Notes(self.client, page=self.client.post(f"{CLOSE}/notes", data=fields))


def sql(client, text):
    return query(client.desk.site, "sql", text).to_numpy().tolist()


def received(client):
    totals = "SELECT customer_id, sum(received_kg) FROM deliveries GROUP BY 1 HAVING count(received_kg) > 0"
    return dict(sql(client, totals))


def close(client, version=1, **fields):
    return client.post(CLOSE, data={"seen_version": version, **fields})


def desk_of(open_desk, tmp_path, **tables):
    plan_day(site := write_site(tmp_path, **tables), PlanRequest(DATE, QUICK))
    return open_desk(site)


@pytest.fixture
def client(open_desk, planned):
    return open_desk(planned)


def test_a_day_with_no_differences_takes_one_click_and_can_be_corrected_or_opened(client):
    assert "The day is closed." in text_of(close(client))
    assert received(client) == {"C1": 150, "C2": 150, "C3": 120, "C4": 80}
    for page in text_of(client.get(f"/days/{DATE}/plan")), text_of(client.get("/")):
        assert ("Day is closed" in page, "Ready to load" in page) == (True, False)
    assert "nothing was saved" in Notes(client, "T2").save().text

    typed = {f"received_kg/{C4_SHRIMP}": "3", f"is_owed/{C4_SHRIMP}": "yes", f"goods/{C4_SHRIMP}": "lost"}
    typed |= {"arrived_at/C4": "710", "cash/C4": "1.500.000", "cash/C3": "250,000", "reason/C4": "<b>Thawed"}
    day = Notes(client, "T2").save(typed).text
    for words in (
        "Day is closed",
        "T2 2 / 2 1 1,750,000",
        "<b>Thawed Unloading began at 07:10, and was planned for 06:20.",
        "kept 3 packs, of 5 packs planned. Spoilt or damaged.",
        "early and late 0 10,000 +10,000",
        "too much 0 262,500",
    ):
        assert words in day
    assert sql(client, "SELECT sum(owed_kg) FROM actual_lines") == [[20]]
    again = Notes(client, "T2")
    assert again.fields[again.name(f"goods/{C4_SHRIMP}")] == "lost"
    again.save({f"received_kg/{C4_SHRIMP}": "", f"is_owed/{C4_SHRIMP}": ""})
    assert (received(client)["C4"], load_actuals(client.desk.site, DATE).is_closed) == (80, True)

    assert "open again" in text_of(close(client, so_far="true"))
    assert received(client) == {"C3": 120, "C4": 80}


def test_during_the_day_only_the_stops_that_are_due_are_recorded(client, set_clock):
    set_clock(f"{DATE} 06:10")
    assert "still to come, at 06:20" in Notes(client, "T1").save().text
    assert received(client) == {"C1": 150}
    Notes(client, "T1").save({"is_recorded/C1": ""})
    assert received(client) == {}


def test_a_refusal_names_the_stop_and_keeps_what_was_typed(client):
    typed = {f"received_kg/{C3_FISH}": "12O", "arrived_at/C4": "7 ish", "reason/C4": "Shut"}
    refused = Notes(client, "T2").save(typed)
    assert refused.page.status_code == 400
    assert "T2, trip 1, stop 1, Quán Ốc Đêm (C3), Cá basa (FISH): Write a number" in refused.text
    assert "stop 2, Bếp ăn Tân Túc (C4): '7 ish' is not a time" in refused.text
    assert {start: refused.fields[refused.name(start)] for start in typed} == typed

    refused = refused.save({f"received_kg/{C3_FISH}": "130", "arrived_at/C4": "7h"})
    assert "Cá basa (FISH): This is 10 kg more than was loaded" in refused.text
    assert load_actuals(client.desk.site, DATE) is None
    refused.save({f"received_kg/{C4_FISH}": "20"})
    assert received(client) == {"C3": 130, "C4": 70}
    assert sql(client, "SELECT reason FROM actual_stops WHERE arrived_at = '07:00'") == [["Shut"]]


def test_two_planners_keep_each_others_work_and_are_told_of_a_clash(client):
    first, second, third = Notes(client, "T1"), Notes(client, "T2"), Notes(client, "T2")
    first.save({"received_kg/C1/1/FISH": "40"})
    second.save({f"received_kg/{C3_FISH}": "100", f"received_kg/{C4_FISH}": "10"})
    told = third.save({f"received_kg/{C3_FISH}": "90", "cash/C4": "5000"})
    assert "(FISH): Someone has just recorded '100' here. Save again to replace it with '90'." in told.text
    assert received(client) == {"C1": 140, "C3": 100, "C4": 60}
    told.save()
    close(client)
    assert received(client) == {"C1": 140, "C2": 150, "C3": 90, "C4": 60}


def test_a_new_version_is_shown_before_anything_is_recorded_against_it(client):
    opened, planner = Notes(client, "T2"), DeskUser(client)
    drop(client, DATE, "orders", "orders.csv", csv_of("orders", "C3,FISH,120", "C3,FISH,60"))
    planner.plan()
    assert "published in the meantime" in text_of(close(client))
    told = opened.save({"cash/C3": "5000"})
    assert "have changed since the page was opened" in told.text
    told.save()
    assert received(client) == {"C3": planner.version.plan.stops.query("customer_id == 'C3'").load_kg.sum()}


def test_stranded_and_held_goods_are_never_taken_as_received(client, set_clock):
    set_clock(f"{DATE} 06:10")
    DeskUser(client).incident("06:10", out="T2")
    drop(client, "master", "holds", "holds.csv", "lot\nL3\n")
    set_clock(f"{DATE} 18:00")
    assert "Tân Túc (C4) : Stranded" in text_of(client.get(CLOSE))
    assert "say what the customer kept" in text_of(close(client, 2))
    refused = Notes(client, "T2").save()
    assert refused.text.count("Say how much the customer kept") == 3
    refused.save({f"received_kg/{line}": "0" for line in (C3_FISH, C4_FISH, C4_SHRIMP)})
    assert "Biển Đông (C1) had goods" in text_of(close(client, 2))
    Notes(client, "T1").save({"received_kg/C1/1/FISH": "50"})
    close(client, 2)
    assert received(client) == {"C1": 150, "C2": 150, "C3": 0, "C4": 0}
    assert sql(client, "SELECT customer_id FROM actual_stops WHERE NOT made") == [["C4"]]


def test_rows_from_a_file_survive_a_correction_at_the_desk(client):
    rows = [
        {"customer_id": "C2", "quantity": "120", "net_kg": "118.5", "goods": "missing", "owed": "yes"},
        {"customer_id": "C3", "quantity": "99.5", "arrived_at": "06:45", "cash": "1200.5", "reason": "=Wet"},
    ]
    before = close_day(client.desk.site, DATE, rows).actuals
    Notes(client, "T1").save({"cash/C2": "9000"})
    after = load_actuals(client.desk.site, DATE)
    assert after.picks.equals(before.picks)
    assert after.lines.equals(before.lines)
    assert after.stops.drop(columns="cash").equals(before.stops.drop(columns="cash"))
    assert sorted(after.stops["cash"].dropna()) == [1200.5, 9000]


def test_goods_on_no_note_and_a_customer_with_no_truck(open_desk, tmp_path):
    customers = csv_of("customers", "106.55,05:00,06:20,09:00", "106.55,01:00,01:20,02:00")
    client = desk_of(open_desk, tmp_path, customers=customers)
    Notes(client, "").save({"is_owed/C4//SHRIMP": "yes"})
    truck = DeskUser(client).version.plan.stops.query("customer_id == 'C2'").truck_id.item()
    other = {"other_note": "note/C2/1", "other_product": "FISH"}
    refused = Notes(client, truck).save(other)
    assert "give the customer, product and quantity" in refused.text
    less = Notes(client, DeskUser(client).version.plan.stops.query("customer_id == 'C3'").truck_id.item())
    less.save({f"received_kg/{C3_FISH}": "100"})
    assert "kept 12.5 kg, of 0 kg planned" in refused.save({"other_quantity": "12,5"}).text
    close(client)
    assert sql(client, "SELECT customer_id, owed_kg FROM actual_lines WHERE owed_kg > 0") == [["C4", 50]]


def test_in_vietnamese_with_decimal_commas(open_desk, tmp_path):
    client = desk_of(open_desk, tmp_path, settings={"dock": {"language": "vi"}})
    refused = Notes(client, "T2").save({f"received_kg/{C3_FISH}": "1.250", "cash/C3": "500.000 đ"})
    assert "hàng nghìn hay số lẻ" in refused.text
    saved = refused.save({f"received_kg/{C3_FISH}": "110,125", f"weighed_kg/{C4_SHRIMP}": "49.5"})
    assert sql(client, "SELECT sum(received_kg), sum(weighed_kg) FROM deliveries") == [[190.125, 49.5]]
    assert "500.000" in saved.text
    again = Notes(client, "T2")
    assert again.fields[f"received_kg/{C3_FISH}"] == "110,125"
    for page in refused, saved, again, Notes(client, ""):
        assert (english_in(page.text), commands_in(page.text)) == ([], [])


def test_a_truck_with_thousands_of_boxes(open_desk, tmp_path):
    products = [f"P/{number}" for number in range(150)]
    client = desk_of(
        open_desk,
        tmp_path,
        products="product_id\n" + "\n".join(products),
        orders="customer_id,product_id,quantity\n"
        + "\n".join(f"C{n},{product},0.5" for n in range(1, 5) for product in products),
        arrivals="pallet_id,product_id,quantity\n" + "\n".join(f"A,{product},2" for product in products),
    )
    notes = Notes(client, "T1")
    assert len(notes.fields) > 1500
    notes.save({"received_kg/C1/1/P%2F149": "0"})
    assert received(client) == {"C1": 74.5}


def test_past_days_that_are_still_open_are_listed(client):
    site, tomorrow = client.desk.site, DATE + dt.timedelta(1)
    plan_day(write_site(site.root, date=tomorrow), PlanRequest(tomorrow, QUICK))
    assert f'href="{CLOSE}"' in client.get(f"/days/{tomorrow}/close").text
    close(client)
    assert Catalogue(site).is_closed(DATE)
    assert "still open" not in client.get(f"/days/{tomorrow}/close").text
