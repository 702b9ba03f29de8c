import pytest

from schemas.site import Site
from tasks.store import database
from tests.sites import read_day


@pytest.fixture(scope="session")
def day(tmp_path_factory):
    return read_day(tmp_path_factory.mktemp("inputs"))


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    (tmp_path / "site").mkdir()
    return Site(tmp_path / "site")
