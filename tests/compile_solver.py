"""Fill the solver's cache by planning the shared site. `make test` runs this before its workers start."""

import tempfile
from pathlib import Path

from schemas.options import PlanOptions
from tasks.balance import balance
from tasks.solve import solve
from tests.sites import read_day

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        day = read_day(Path(folder))
        solve(day, balance(day), PlanOptions(iterations=100))
