import pytest

from tests.flows.support import Phone
from tests.sites import write_site


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "site")


@pytest.fixture
def phone():
    phone = Phone()
    yield phone
    phone.server.shutdown()
    phone.server.server_close()
