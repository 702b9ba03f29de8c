import signal
import threading

import pytest

from tasks.store.database import writing


def test_ctrl_c_during_a_query_is_an_interrupt_and_no_fault(tmp_path):
    def interrupted_query():
        with writing(tmp_path / "history.duckdb") as db:
            ctrl_c = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
            ctrl_c.start()
            # DuckDB does not always notice a signal before the query ends, so the query is short.
            db.execute("SELECT sum(hash(range)) FROM range(5e8::BIGINT)")
            ctrl_c.join()

    with pytest.raises(KeyboardInterrupt):
        interrupted_query()


def test_other_errors_pass_through_a_connection(tmp_path):
    with pytest.raises(RuntimeError, match="mine"), writing(tmp_path / "history.duckdb"):
        raise RuntimeError("mine")
