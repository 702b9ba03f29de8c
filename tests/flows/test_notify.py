import pytest

from flows.notify import notify
from tests.flows.support import invoke
from tests.sites import write_site


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr("flows.notify.RETRY_DELAYS", (0, 0))


def listening(root, *urls):
    return write_site(root, settings={"notify": {"urls": urls}})


def test_a_message_names_the_site(tmp_path, phone):
    assert notify(listening(tmp_path, phone.url), "failed", "Thiếu tôm", "failure") == []
    (message,) = phone.messages
    assert (message["title"], message["message"]) == ("Kho Bình Điền: failed", "Thiếu tôm")


def test_an_address_may_come_from_the_environment(site, phone, monkeypatch):
    monkeypatch.setenv("CROSSDOCK_NOTIFY", phone.url)
    site.settings_file.unlink()
    notify(site, "failed", "why")
    assert phone.about("failed")


def test_people_are_told_even_when_the_settings_are_broken(tmp_path, phone):
    site = listening(tmp_path, phone.url)
    site.settings_file.write_text("oops = \n" + site.settings_file.read_text("utf-8"), "utf-8")
    notify(site, "failed", "why")
    assert phone.about("failed")


def test_a_refused_message_is_sent_again(tmp_path, phone):
    phone.refusals.append(503)
    assert notify(listening(tmp_path, phone.url), "failed", "why") == []
    assert len(phone.messages) == 1


def test_a_bad_address_stops_no_other_and_is_never_quoted(tmp_path, phone, caplog):
    phone.refusals.extend([500, 500])
    site = listening(tmp_path, "nonsense://s3cret", f"{phone.url}/down", phone.url)
    assert notify(site, "failed", "why") == [
        "Notification address 1 is not one that Apprise knows.",
        "Notification address 2 did not take the message.",
    ]
    assert len(phone.messages) == 1
    assert "s3cret" not in caplog.text


def test_serve_can_send_a_test(tmp_path, phone):
    assert invoke("serve", "--site", write_site(tmp_path).root, "--test-notification").exit_code == 1
    assert (
        invoke("serve", "--site", listening(tmp_path, phone.url).root, "--test-notification").exit_code == 0
    )
    assert phone.about("test")
