import pytest

from tests.tasks.history.past import write_past


@pytest.fixture(scope="session")
def past(tmp_path_factory):
    return write_past(tmp_path_factory.mktemp("đã qua's"))
