import pytest

from tests.flows.support import Phone
from tests.sites import write_site


@pytest.fixture(autouse=True, scope="session")
def _nobody_real_is_notified():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("CROSSDOCK_NOTIFY", raising=False)
        yield


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "site")


@pytest.fixture
def phone():
    phone = Phone()
    yield phone
    phone.server.shutdown()
    phone.server.server_close()
