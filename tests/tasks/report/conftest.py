import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tasks.report import draw
from tests.tasks.report.plans import MOVED, ruled_version, troubled_version

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


# Not for the whole session: Playwright's event loop would get in the way of Prefect's.
@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not executable:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Browser tests need Chromium or Chrome on PATH.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Open a file. The test fails if the page logs an error or asks the network for anything unexpected."""
    pages, faults = [], []

    def open_page(path, *, width=1280, may_fetch=(), **options):
        page = browser.new_page(viewport={"width": width, "height": 800}, **options)
        pages.append(page)
        allowed = (path.as_uri(), "data:", *may_fetch)
        page.on("request", lambda request: request.url.startswith(allowed) or faults.append(request.url))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


@pytest.fixture(scope="session")
def troubled(tmp_path_factory):
    return troubled_version(tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="session")
def ruled(tmp_path_factory):
    return ruled_version(tmp_path_factory.mktemp("site"))


@pytest.fixture
def drawn(tmp_path_factory):
    """Draw a version into a new folder, and return that."""

    def draw_version(version, changes=MOVED, recent=(), previous=None):
        folder = tmp_path_factory.mktemp("plan")
        assert draw(folder, version, changes, recent, previous) == []
        return folder

    return draw_version
