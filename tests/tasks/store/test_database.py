import signal
import threading

import pytest

from tasks.store.database import writing


def test_ctrl_c_during_a_query_is_an_interrupt_and_no_fault(tmp_path):
    def interrupted_query():
        with writing(tmp_path / "history.duckdb") as db:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            db.execute("SELECT sum(hash(range)) FROM range(5e9::BIGINT)")

    with pytest.raises(KeyboardInterrupt):
        interrupted_query()


def test_other_errors_pass_through_a_connection(tmp_path):
    with pytest.raises(RuntimeError, match="mine"), writing(tmp_path / "history.duckdb"):
        raise RuntimeError("mine")
