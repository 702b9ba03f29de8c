import pytest

from tests.tasks.history.closed_days import write_closed_days
from tests.tasks.history.past import write_past


@pytest.fixture(scope="session")
def past(tmp_path_factory):
    return write_past(tmp_path_factory.mktemp("đã qua's"))


@pytest.fixture(scope="session")
def closed(tmp_path_factory):
    return write_closed_days(tmp_path_factory.mktemp("closed"))
