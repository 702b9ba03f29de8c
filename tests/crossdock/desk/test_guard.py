"""Who may ask the desk. Every request goes to the desk that the test started: only its headers vary."""

import pytest
from click.testing import CliRunner

from crossdock.cli import cli
from crossdock.desk import guard
from crossdock.desk.address import PASSWORD_VARIABLE
from crossdock.desk.pages import login
from tests.crossdock.desk.support import text_of

pytestmark = pytest.mark.server

STRANGERS = [
    {"Host": "elsewhere.example"},
    {"Host": "localhost.elsewhere.example"},
    {"Host": "elsewhere.example@localhost"},
    {"Host": "[localhost"},
    {"Origin": "http://elsewhere.example"},
    {"Origin": "http://127.0.0.1:1"},
    {"Origin": "null"},
    {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
    {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"},
]


def test_other_hosts_and_origins_are_refused_before_routing(open_desk, site):
    client = open_desk(site)
    for headers in STRANGERS:
        for method, path in ("GET", "/"), ("GET", "/no-such-page"), ("POST", "/jobs/1/stop"):
            response = client.request(method, path, headers=headers)
            assert response.status_code == 403, (headers, path)
            assert "Bình Điền" not in response.text
    assert client.post("/jobs/1/stop", headers={"Referer": "http://elsewhere.example/"}).status_code == 403


def test_its_own_names_its_own_forms_and_a_link_from_a_message_are_answered(open_desk, site):
    client = open_desk(site)
    assert client.get("/", headers={"Host": f"localhost:{client.base_url.port}"}).status_code == 200
    assert client.post("/jobs/1/stop", headers={"Origin": str(client.base_url)}).status_code == 200
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert client.get("/", headers=link).status_code == 200


def test_every_answer_is_a_page_that_forbids_foreign_scripts_and_framing(open_desk, site):
    client = open_desk(site)
    expected = {"/": 200, "/docs": 404, "/openapi.json": 404, "/static/no.css": 404, "/?of=soon": 400}
    for path, status_code in expected.items():
        response = client.get(path)
        assert response.status_code == status_code
        assert response.headers["content-type"].startswith("text/html")
        assert "script-src 'self';" in response.headers["content-security-policy"]
        assert "frame-ancestors 'none'" in response.headers["content-security-policy"]


def test_a_request_over_the_limit_or_of_no_stated_length_is_refused(open_desk, site, monkeypatch):
    monkeypatch.setattr(guard, "REQUEST_BYTES", 100)
    client = open_desk(site)
    assert client.post("/jobs/1/stop", content=b"x" * 101).status_code == 413
    assert client.post("/jobs/1/stop", content=iter([b"x"])).status_code == 413


@pytest.mark.parametrize("password", ["", "short"])
def test_it_does_not_listen_beyond_loopback_without_a_password(site, monkeypatch, password):
    monkeypatch.setenv(PASSWORD_VARIABLE, password)
    monkeypatch.setattr("socket.create_server", lambda *_: pytest.fail("It listened."))
    result = CliRunner().invoke(cli, ["desk", "--site", str(site.root), "--host", "0.0.0.0"])
    assert result.exit_code == 2
    assert PASSWORD_VARIABLE in result.output


def test_with_a_password_nothing_is_shown_or_done_until_it_is_given(open_desk, site, monkeypatch):
    monkeypatch.setattr(login, "PAUSE_SECONDS", 0)
    client = open_desk(site, password="mật khẩu dài")
    for response in client.get("/"), client.post("/jobs/1/stop"):
        assert response.url.path == "/login"
        assert "Bình Điền" not in response.text
    assert "Bình Điền" not in client.get("/static/no.css").text
    assert "not the password" in text_of(client.post("/login", data={"password": "a guess"}))
    assert client.get("/").url.path == "/login"

    assert "Bình Điền" in client.post("/login", data={"password": "mật khẩu dài"}).text
    assert "mật" not in str(client.cookies)


def test_a_port_that_is_taken_is_told_with_its_remedy(open_desk, site):
    port = str(open_desk(site).base_url.port)
    result = CliRunner().invoke(cli, ["desk", "--site", str(site.root), "--port", port])
    assert result.exit_code == 1
    assert "choose another port" in result.output
