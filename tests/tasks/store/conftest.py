import pytest

from schemas.site import Site
from tasks import disk
from tasks.store import database
from tests.tasks.store.plans import tiny_day


@pytest.fixture(scope="session")
def day():
    return tiny_day()


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    monkeypatch.setattr(disk, "RENAME_PAUSES", (0, 0))
    (tmp_path / "site").mkdir()
    return Site(tmp_path / "site")
