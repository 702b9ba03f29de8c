"""What the benchmark commands share: runs spread over processes, and their tables saved."""

from collections.abc import Callable, Mapping
from concurrent.futures import as_completed
from pathlib import Path

import click

from benchmarks.targets.measure import compile_solver, workers
from benchmarks.targets.results import Figures, Run

COUNT = click.IntRange(1)


def run_all(
    work: Mapping[Run, Callable[[], Figures]], record: Callable[[Run, Figures], None], jobs: int
) -> None:
    compile_solver()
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


def show_and_save(tables: str, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    click.echo(tables)
    (out / "tables.md").write_text(tables + "\n", "utf-8")
