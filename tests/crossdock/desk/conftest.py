"""A real desk on loopback, with a client or a browser that goes nowhere else."""

import datetime as dt
import shutil
import threading
import time
from contextlib import ExitStack, contextmanager
from zoneinfo import ZoneInfo

import httpx
import pytest

from crossdock.desk.address import DeskAddress
from crossdock.desk.server import web_server
from crossdock.desk.state import Desk
from flows.day.plan import plan_day
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.clock import Clock
from tests.sites import DATE, write_site
from tests.tasks.report.conftest import browser

__all__ = ["browser"]

QUICK = PlanOptions(iterations=500, threads=1)


@contextmanager
def _serving(desk):
    address = DeskAddress(port=0)
    with address.listen() as listener:
        url = address.at(listener).url
        server = web_server(desk, address.names)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with httpx.Client(base_url=url, follow_redirects=True, trust_env=False, timeout=300) as client:
                client.desk = desk
                yield client
        finally:
            while running := desk.jobs.running():
                running[0].is_stopping = True
                time.sleep(0.02)
            server.should_exit = True
            thread.join()


@pytest.fixture
def open_desk():
    """Serve a site, and return an httpx client for it. Keywords are fields of `Desk`."""
    with ExitStack() as stack:
        yield lambda site, **fields: stack.enter_context(_serving(Desk(site, **{"options": QUICK} | fields)))


@pytest.fixture
def browse(browser):
    """A browser page at a client's desk. The test fails if a script breaks, or asks for another address."""
    contexts, faults = [], []

    def open_page(client, path="/", *, width=1280, **options):
        url = str(client.base_url)
        contexts.append(
            browser.new_context(base_url=url, viewport={"width": width, "height": 900}, **options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(120_000)
        page.on(
            "request", lambda request: request.url.startswith((url, "data:")) or faults.append(request.url)
        )
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "dock")


@pytest.fixture(autouse=True)
def set_clock(monkeypatch):
    """It is the evening before the tiny site's day, until a test sets another time on the dock's clock."""

    def set_to(moment):
        now = dt.datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo("Asia/Ho_Chi_Minh"))
        monkeypatch.setattr(Clock, "now", lambda self: now)

    set_to(f"{DATE - dt.timedelta(1)} 21:00")
    return set_to


@pytest.fixture(scope="session")
def _planned_once(tmp_path_factory):
    site = write_site(tmp_path_factory.mktemp("planned"))
    plan_day(site, PlanRequest(DATE, QUICK))
    return site


@pytest.fixture
def planned(_planned_once, tmp_path):
    """The tiny site with its version 1."""
    return Site(shutil.copytree(_planned_once.root, tmp_path / "planned"))
