"""Runs shared out among processes."""

from collections.abc import Callable, Mapping
from concurrent.futures import as_completed

import click

from benchmarks.targets.measure import workers
from benchmarks.targets.results import Figures, Run


def run_all(
    work: Mapping[Run, Callable[[], Figures]], record: Callable[[Run, Figures], None], jobs: int
) -> None:
    for threads in sorted({run.threads for run in work}):
        pool = workers(max(1, jobs // threads))
        try:
            started = {pool.submit(measure): run for run, measure in work.items() if run.threads == threads}
            for future in as_completed(started):
                run = started[future]
                # A run that crashes is not saved, so the others go on and it is tried again next time.
                if (failure := future.exception()) is None:
                    record(run, future.result())
                click.echo(f"{run}: {f'CRASHED, {failure!r}' if failure else future.result()}", err=True)
        finally:
            pool.shutdown(cancel_futures=True)
