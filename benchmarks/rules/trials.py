"""The runs that each part makes, and where their results are kept."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from benchmarks.targets.cases import Case, find_cases
from benchmarks.targets.results import FIGURES, Figures, Results, Run

PARTS = ("sites", "consignments", "plain", "street", "traffic")
SOLVERS = ("ours", "pyvrp")
CONSIGNMENT_SECONDS = 4
PLAIN_SECONDS = {"plain120": 10, "plain400": 30}
STREET_DAYS, TRAFFIC_DAY = ("street60", "street120", "street500"), "street120"
WITH_TRAFFIC, WITHOUT_TRAFFIC = "with traffic", "without traffic"
STREET_SEEDS, STREET_THREADS, LONGER = 3, 2, 4
LATENESS = ("stops", "late_as_planned", "late_as_driven", "late_minutes", "windows_missed", "closures_missed")


class Trial(NamedTuple):
    """For `street` and `traffic` the run's budget is a multiple of the default, and otherwise seconds."""

    part: str
    case: Case
    run: Run


@dataclass(frozen=True)
class Programme:
    street: Path
    classic: Path
    days: int
    seeds: int
    scale: float
    longer: bool = False

    def trials(self, part: str) -> Iterator[Trial]:
        if part == "street":
            for case in map(self._day, STREET_DAYS):
                for seed, length in [
                    *((seed, 1) for seed in range(STREET_SEEDS)),
                    *[(0, LONGER)] * self.longer,
                ]:
                    yield Trial(part, case, Run(case.name, "ours", length * self.scale, seed, STREET_THREADS))
        elif part == "traffic":
            for way in WITHOUT_TRAFFIC, WITH_TRAFFIC:
                for seed in range(self.seeds):
                    yield Trial(part, self._day(TRAFFIC_DAY), Run(way, "ours", self.scale, seed))
        else:
            for case in self._contested(part):
                for solver in SOLVERS:
                    for seed in range(self.seeds):
                        yield Trial(part, case, Run(case.name, solver, case.budget(), seed))

    def _contested(self, part: str) -> list[Case]:
        if part == "plain":
            return [self._day(name, seconds) for name, seconds in PLAIN_SECONDS.items()]
        if part == "consignments":
            seconds = CONSIGNMENT_SECONDS * self.scale
            return [Case(str(seed), "generated", Path(), seconds) for seed in range(self.days)]
        cases = [case for case in find_cases([self.classic / "sites"], self.scale) if case.kind == "classic"]
        if not cases:
            raise FileNotFoundError(f"{self.classic / 'sites'} holds no .vrp file.")
        return cases

    def _day(self, name: str, seconds: float = 0) -> Case:
        if not (self.street / name / "crossdock.toml").exists():
            raise FileNotFoundError(f"{self.street / name} is not a site.")
        return Case(name, "large", self.street / name, seconds * self.scale)


class Ledger:
    """A file for each solver and part, so that any of them can be deleted and measured again."""

    def __init__(self, folder: Path) -> None:
        self._files = {
            (solver, part): Results(folder / solver / f"{part}.csv", FIGURES + LATENESS * (part == "traffic"))
            for solver in SOLVERS
            for part in PARTS
        }

    def get(self, trial: Trial) -> Figures | None:
        return self._files[trial.run.solver, trial.part].get(trial.run)

    def record(self, trial: Trial, figures: Figures) -> None:
        self._files[trial.run.solver, trial.part].record(trial.run, figures)
