import datetime as dt
import errno
import logging
import os

import pytest

from flows.notify import contacts, deliver_waiting, notify, send_heartbeat
from flows.runtime.artifacts import as_plain_text
from flows.runtime.local_state import LocalState
from flows.runtime.proxy import bypass_proxy_for_localhost
from schemas.i18n import Phrase, Verbatim
from tasks.clock import Clock
from tests.flows.support import invoke
from tests.sites import DATE, write_site

FAILED, WHY = Verbatim("failed"), Verbatim("why")


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr("flows.notify.outbox.RETRY_DELAYS", (0, 0))


def listening(root, *urls):
    return write_site(root, settings={"notify": {"urls": urls}})


def test_a_message_names_the_site(tmp_path, phone):
    assert notify(listening(tmp_path, phone.url), FAILED, Verbatim("Thiếu tôm"), "failure") == []
    (message,) = phone.messages
    assert (message["title"], message["message"]) == ("Kho Bình Điền: failed", "Thiếu tôm")


def test_a_message_is_in_the_sites_language_even_while_its_settings_are_broken(tmp_path, phone):
    site = write_site(tmp_path, settings={"dock": {"language": "vi"}, "notify": {"urls": [phone.url]}})
    contacts(site)
    site.settings_file.write_text("[dock")
    notify(site, Phrase("Prefect has stopped"), WHY)
    assert phone.about("Prefect đã dừng")


def test_an_address_may_come_from_the_environment(site, phone, monkeypatch):
    monkeypatch.setenv("CROSSDOCK_NOTIFY", phone.url)
    site.settings_file.unlink()
    notify(site, FAILED, WHY)
    assert phone.about("failed")


def test_people_are_told_even_when_the_settings_are_broken(tmp_path, phone):
    site = listening(tmp_path, phone.url)
    site.settings_file.write_text("oops = \n" + site.settings_file.read_text("utf-8"), "utf-8")
    notify(site, FAILED, WHY)
    assert phone.about("failed")


def test_a_refused_message_is_sent_again(tmp_path, phone):
    phone.refusals.append(503)
    assert notify(listening(tmp_path, phone.url), FAILED, WHY) == []
    assert len(phone.messages) == 1


def test_a_bad_address_stops_no_other_and_is_never_quoted(tmp_path, phone, caplog):
    phone.refusals.extend([500, 200, 500])
    site = listening(tmp_path, "nonsense://s3cret", f"{phone.url}/down", phone.url)
    assert list(map(str, notify(site, FAILED, WHY))) == [
        "Notification address 1 is not one that Apprise knows.",
        "Notification address 2 did not take the message. It is kept, and tried again.",
    ]
    assert len(phone.messages) == 1
    assert "s3cret" not in caplog.text


def test_serve_can_send_a_test(tmp_path, phone):
    assert invoke("serve", "--site", write_site(tmp_path).root, "--test-notification").exit_code == 1
    assert (
        invoke("serve", "--site", listening(tmp_path, phone.url).root, "--test-notification").exit_code == 0
    )
    assert phone.about("test")


def after(monkeypatch, **time):
    then = dt.datetime.now(dt.UTC) + dt.timedelta(**time)
    monkeypatch.setattr(Clock, "now", lambda self: then)


@pytest.mark.parametrize("is_disk_full", [False, True])
def test_a_message_waits_for_hours_and_reaches_each_address_once(tmp_path, phone, monkeypatch, is_disk_full):
    def no_room(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    if is_disk_full:
        monkeypatch.setattr("tasks.disk.write_atomically", no_room)
    phone.refusals.extend([503, 200, 503])
    site = listening(tmp_path, f"{phone.url}/1", f"{phone.url}/2")
    assert len(notify(site, FAILED, WHY)) == 1
    assert LocalState(site).save() != is_disk_full

    after(monkeypatch, hours=6)
    assert deliver_waiting(site) == deliver_waiting(site) == []
    assert [message["message"] for message in phone.messages] == ["why", "(Held up for 360 minutes.)\nwhy"]


def test_a_message_is_given_up_after_a_day(tmp_path, phone, monkeypatch):
    phone.is_down = True
    notify(site := listening(tmp_path, phone.url), FAILED, WHY)
    assert deliver_waiting(site)
    after(monkeypatch, hours=25)
    assert not deliver_waiting(site)


@pytest.mark.parametrize(
    ("right", "wrong"), [("[notify]", "[notfy]"), ("urls", "url"), ('hook"', "hook"), ("json:", "jsno:")]
)
def test_a_typo_does_not_lose_the_addresses(tmp_path, phone, right, wrong):
    contacts(site := listening(tmp_path, phone.url))
    site.settings_file.write_text(site.settings_file.read_text("utf-8").replace(right, wrong), "utf-8")
    notify(site, FAILED, WHY)
    assert phone.about("Kho Bình Điền: failed")


def test_an_address_that_was_taken_out_is_forgotten(tmp_path, phone):
    contacts(listening(tmp_path, phone.url))
    contacts(site := listening(tmp_path))
    site.settings_file.unlink()
    assert contacts(site).urls == []


@pytest.mark.parametrize("service", ["json", "rocket"])
def test_a_long_message_keeps_its_start_and_its_remedy(tmp_path, phone, service):
    """Apprise knows that Rocket.Chat takes 1,000 characters, and nothing of a webhook's limit."""
    phone.most_characters = 1000
    url = phone.url if service == "json" else f"rocket://web/token@{phone.host}/?mode=webhook&avatar=no"
    assert notify(listening(tmp_path, url), FAILED, Verbatim(f"Because {'tôm ' * 2000}Plan again.")) == []
    (message,) = phone.messages
    text = message.get("message") or message["text"]
    assert "Because" in text
    assert "Plan again" in text
    assert len(phone.refused) == (service == "json")


def test_a_heartbeat_is_tried_again_and_never_logged(tmp_path, phone, caplog):
    caplog.set_level(logging.DEBUG)
    site = write_site(tmp_path, settings={"notify": {"heartbeat": phone.heartbeat}})
    phone.refusals.append(503)
    assert send_heartbeat(site)
    assert (deliver_waiting(site), phone.beats) == ([], ["/s3cret"])
    assert "s3cret" not in caplog.text


def test_sparing_this_machine_keeps_the_systems_proxy(monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr("flows.runtime.proxy.getproxies", lambda: {"https": "http://proxy.test:3128"})
    bypass_proxy_for_localhost()
    assert os.environ == {"https_proxy": "http://proxy.test:3128", "no_proxy": "127.0.0.1,localhost"}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"notify": {"urls": ["tgarm://s3cret/1"]}}, "address 1, in [notify] urls, is not one"),
        ({"notify": {"heartbeat": "hc.test/s3cret"}}, "not a web address"),
        ({"notify": {'"json://me:s3cret@host"': True}}, "is not known"),
        ({"nightly": {"cron": "json://me:s3cret@host"}}, "is not a schedule"),
        ({"nightly": {"wait_minutes": "json://me:s3cret@host"}}, "wait_minutes"),
    ],
)
def test_check_names_what_would_fail_at_night_and_quotes_no_address(tmp_path, settings, words):
    result = invoke("check", DATE, "--site", write_site(tmp_path, settings=settings).root)
    assert result.exit_code == 2
    assert words in result.stderr
    assert "s3cret" not in result.output


def test_names_in_an_artifact_are_not_markdown():
    assert as_plain_text("no_demand 2027-01-04 1.5 kg") == "no_demand 2027-01-04 1.5 kg"
    assert as_plain_text("![x](http://a)\n<b> _A_ *|") == r"!\[x\](http\://a) \<b\> \_A\_ \*\|"
