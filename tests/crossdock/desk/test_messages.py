"""Messages are compared with what was marked as sent. T1 serves C1 and C2, and T2 serves C3 and C4."""

import html
import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from tasks.publish import repair_site
from tasks.report import draw
from tasks.settings import load_settings
from tasks.store import last_marks
from tests.crossdock.desk.planner import DeskUser, hidden_fields
from tests.crossdock.desk.support import text_of
from tests.sites import DATE

pytestmark = pytest.mark.slow

EVERYONE = ("C1", "C2", "C3", "C4")
CHANGED, UNTOLD, SENT = "Changed", "Not yet told", "Sent, and still right"
NEVER_CHANGED = "The same in every version: send once"


@pytest.fixture
def user(planned, open_desk):
    return DeskUser(open_desk(planned))


def mark(user, version, *customers, action="mark"):
    return user.post(f"messages/{action}", version=version, customers=json.dumps(customers))


def headings(page):
    """The heading that each customer is under."""
    groups = re.findall(r"(?s)<h2[^>]*>([^<]*)(.*?)(?=<h2|$)", page)
    return {
        customer: html.unescape(heading).strip()
        for heading, group in groups
        for customer in re.findall(r"<small>(C\d)</small>", group)
    }


def at_desk(user):
    return headings(user.client.get(f"{user.day}/messages").text)


def on_paper(site):
    """The headings in messages.html, with which the workbook must agree."""
    found = headings((site.plan(DATE) / "messages.html").read_text("utf-8"))
    sheet = openpyxl.load_workbook(site.plan(DATE) / "plan.xlsx")["Messages"]
    assert [row[3] for row in sheet.values][-len(found) :] == list(found.values())
    return found


@pytest.mark.parametrize("marked", [EVERYONE, ()])
def test_a_stranded_customer_stays_changed_after_two_quick_versions(user, planned, marked):
    mark(user, 1, *marked)
    user.incident("06:05", out="T2")
    user.incident("06:06", out="T1")
    assert user.version.number == 3
    same = SENT if marked else NEVER_CHANGED
    assert on_paper(planned) == {"C2": CHANGED, "C4": CHANGED, "C1": same, "C3": same}
    assert at_desk(user) == (on_paper(planned) if marked else dict.fromkeys(EVERYONE, UNTOLD))


@pytest.mark.parametrize("marked", [EVERYONE, ()])
def test_an_order_added_after_the_truck_left_is_a_change(user, planned, set_clock, marked):
    mark(user, 1, *marked)
    set_clock(f"{DATE} 05:55")
    user.phone("order", customer="C2", product="FISH", quantity=20)
    assert [customer for customer, heading in on_paper(planned).items() if heading == CHANGED] == ["C2"]
    assert at_desk(user)["C2"] == (CHANGED if marked else UNTOLD)
    assert "Cá basa: 0 kg; you ordered 20 kg" in text_of(user.client.get(f"{user.day}/messages"))


def test_a_mark_is_of_the_version_that_was_seen_and_can_be_taken_back(user):
    seen = hidden_fields(user.client.get(f"{user.day}/messages"))
    user.incident("06:05", out="T2")
    page = user.post("messages/mark", version=seen["version"][0], customers=seen["customers"][0])
    assert "You marked version 1, but there is a newer one" in text_of(page)
    assert at_desk(user) == dict.fromkeys(EVERYONE, SENT) | {"C4": CHANGED}

    mark(user, 2, "C4")
    mark(user, 2, "C4")
    mark(user, 1, "C4", "C1", action="unmark")
    assert at_desk(user) == dict.fromkeys(EVERYONE, SENT) | {"C1": UNTOLD}
    mark(user, 2, "C4", action="unmark")
    assert (at_desk(user)["C4"], user.version.number) == (CHANGED, 2)


def test_marks_add_up_and_outlast_a_restore_a_repair_and_a_restart(user, planned, open_desk):
    user.phone("order", customer="C4", quantity=0)
    colleague = DeskUser(open_desk(planned))
    with ThreadPoolExecutor() as pool:
        list(pool.map(mark, [user, colleague, user], [1, 1, 2], ["C1", "C2", "C4"]))
    user.restore(1)
    shutil.rmtree(planned.plan(DATE))
    planned.history_file.unlink()
    repair_site(planned, set(), load_settings(planned), draw)
    expected = {"C4": CHANGED, "C3": UNTOLD, "C1": SENT, "C2": SENT}
    assert at_desk(DeskUser(open_desk(planned))) == on_paper(planned) == expected


def test_only_a_message_that_exists_is_marked(user, planned):
    assert [mark(user, *wrong).status_code for wrong in ((2, "C1"), (1, "C1", "C9"))] == [400, 400]
    assert last_marks(planned, DATE) == {}


def test_damaged_marks_are_reported_and_cost_no_paper(user, planned):
    mark(user, 1, "C1")
    (planned.journal / "sent" / f"{DATE}.json").write_text("{")
    user.restore(1)
    assert set(on_paper(planned).values()) <= {NEVER_CHANGED, UNTOLD}
    assert "the marks of this day are lost" in text_of(user.client.get(f"{user.day}/messages"))
    assert headings(mark(user, 1, "C2").text) == dict.fromkeys(EVERYONE, UNTOLD) | {"C2": SENT}


def test_copying_a_message_marks_it(user, planned, browse):
    page = browse(user.client, f"{user.day}/plan", permissions=["clipboard-read"])
    page.get_by_role("link", name="Messages to customers").click()
    page.wait_for_load_state()
    message = page.locator("[data-customer=C2]")
    message.get_by_role("button", name="Copy").click()
    message.get_by_text("✓ Sent").wait_for()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.strip().splitlines() == message.locator(".text").text_content().splitlines()
    assert last_marks(planned, DATE) == {"C2": 1}

    page.get_by_role("button", name="Mark all as sent").click()
    page.get_by_role("heading", name=SENT).wait_for()
    message.get_by_role("button", name="Unmark").click()
    page.get_by_role("heading", name=UNTOLD).wait_for()
    assert last_marks(planned, DATE) == {"C1": 1, "C3": 1, "C4": 1}

    user.incident("06:05", out="T1")
    message.get_by_role("button", name="Copy").click()
    page.get_by_text("You marked version 1, but there is a newer one").wait_for()
    assert "has broken down" in message.inner_text()
    assert at_desk(user)["C2"] == CHANGED
