import pytest

from tests.flows.support import Phone
from tests.sites import write_site


@pytest.fixture(scope="session", autouse=True)
def _own_memory(tmp_path_factory):
    """Nothing is remembered in the developer's own folder, and no heartbeat of theirs is called."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        patch.delenv("CROSSDOCK_HEARTBEAT", raising=False)
        yield


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "site")


@pytest.fixture
def phone():
    with Phone() as phone:
        yield phone
