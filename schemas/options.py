"""How one run was asked to plan."""

from dataclasses import dataclass
from typing import Literal

Method = Literal["anneal", "paper", "exact"]


@dataclass(frozen=True)
class PlanOptions:
    method: Method = "anneal"
    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    skip_bad_rows: bool = False
