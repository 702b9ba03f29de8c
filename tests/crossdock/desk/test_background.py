"""The desk's process under `serve`. Its plans and a taken port are tested with a real `serve`, in flows/."""

import queue

import pytest

from crossdock.desk import background
from crossdock.desk.address import DeskAddress
from flows.runtime.processes import spawn
from tests.crossdock.desk.conftest import QUICK
from tests.flows.support import TIMEOUT_SECONDS

pytestmark = pytest.mark.server


def test_a_desk_that_dies_is_started_again_and_none_outlives_serve(site, monkeypatch):
    started, log = queue.Queue(), []

    def noted_spawn(*arguments):
        process, pipe = spawn(*arguments)
        started.put(process)
        return process, pipe

    monkeypatch.setenv("PYTHONSAFEPATH", "1")
    monkeypatch.setattr(background, "spawn", noted_spawn)
    monkeypatch.setattr(background, "RESTART_SECONDS", 0)
    with background.desk_in_background(site, QUICK, DeskAddress(port=0), log.append):
        started.get(timeout=TIMEOUT_SECONDS).kill()
        second = started.get(timeout=TIMEOUT_SECONDS)
    assert "Nights are planned all the same" in str(log[1])
    assert not second.is_alive()
