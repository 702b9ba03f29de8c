"""What is run and what is measured, kept in a CSV file that grows as each run ends."""

import csv
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    instance: str
    solver: str
    budget: float
    seed: int = 0
    threads: int = 1


Figures = dict[str, float]
"""By name. A run that gave no valid plan has no cost."""

FIGURES = (
    "cost",
    "breach_kg",
    "leftover_kg",
    "lower_bound",
    "proven",
    "iterations",
    "solve_seconds",
    "whole_seconds",
    "peak_mb",
)


class Results(dict[Run, Figures]):
    def __init__(self, path: Path, names: tuple[str, ...] = FIGURES) -> None:
        super().__init__()
        self._path, self._names = path, names
        if path.exists():
            with path.open(encoding="utf-8", newline="") as file:
                for row in csv.DictReader(file):
                    run = Run(
                        row["instance"],
                        row["solver"],
                        float(row["budget"]),
                        int(row["seed"]),
                        int(row["threads"]),
                    )
                    self[run] = {name: float(row[name]) for name in names if row[name]}

    def record(self, run: Run, figures: Figures) -> None:
        self[run] = figures
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("a", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, [*Run._fields, *self._names])
            if not file.tell():
                writer.writeheader()
            writer.writerow(run._asdict() | figures)
