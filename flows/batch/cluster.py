"""Solve on a Dask cluster. A worker is sent a day's tables and returns its plan.

It needs crossdock installed, and neither the site folder nor the Prefect server.
"""

import socket
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from importlib.metadata import version
from typing import Any

from flows.day.steps import P, R
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from solver.solution import Progress

WAIT_SECONDS = 30


class Cluster:
    """A connection to a Dask scheduler that has workers."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._has_no_workers = False
        self.cores: int = sum(client.nthreads().values())

    def remote(self, function: Callable[P, R]) -> Callable[P, R]:
        """Wrap a function so that a worker runs it. Its `on_progress` stays here, to learn of a stop."""

        @wraps(function)
        def call(*args: Any, on_progress: Any, **kwargs: Any) -> R:
            future = self._client.submit(function, *args, **kwargs, pure=False)
            while not future.done():
                on_progress(Progress(False, 0, None))  # Raises when the run is being stopped.
                self._require_worker()
                with suppress(TimeoutError):
                    future.exception(timeout=0.5)
            result: R = future.result()
            return result

        return call  # type: ignore[return-value]

    def _require_worker(self) -> None:
        """Raise if no worker turns up, where Dask would wait for ever. Only the first day waits."""
        if not self._has_no_workers:
            with suppress(TimeoutError):
                self._client.wait_for_workers(1, timeout=WAIT_SECONDS)
                return
        self._has_no_workers = True
        raise CrossdockError(
            Phrase("The Dask cluster has lost all its workers. Start one, and run the command again.")
        )


@contextmanager
def on_cluster(address: str) -> Iterator[Cluster]:
    """Connect to a Dask scheduler, and check that its workers have this release of crossdock."""
    try:
        from distributed.comm.addressing import get_address_host_port
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError as error:
        raise CrossdockError(
            Phrase(
                "Solving on Dask needs the optional extra `dask`. Install crossdock again as "
                "`crossdock[dask]`, or in a checkout run `uv sync --extra dask`."
            )
        ) from error

    with ExitStack() as stack:
        runner = stack.enter_context(DaskTaskRunner(address=address, client_kwargs={"timeout": WAIT_SECONDS}))
        try:
            # Tried first, because a client that fails to connect takes minutes to close.
            socket.create_connection(get_address_host_port(address), WAIT_SECONDS).close()
            client: Any = runner.client
            client.wait_for_workers(1, timeout=WAIT_SECONDS)
        except (OSError, ValueError) as error:
            raise CrossdockError(
                Phrase(
                    "No Dask scheduler with a worker answers at {address}. Check the address, such as "
                    "tcp://HOST:8786, and that `dask scheduler` and `dask worker` are running.",
                    address=address,
                )
            ) from error
        ours = version("crossdock")
        for worker, theirs in client.run(version, "crossdock", on_error="return").items():
            if theirs != ours:
                raise CrossdockError(
                    Phrase(
                        "The Dask worker at {worker} lacks crossdock {release}. Install it there.",
                        worker=worker,
                        release=ours,
                    )
                )
        yield Cluster(client)
