"""How one run was asked to plan."""

from dataclasses import dataclass
from typing import Literal

from schemas.errors import InputRefused

Method = Literal["anneal", "paper", "exact"]

LIMITS = {"seconds": (0.001, 86_400), "iterations": (1, 10**15), "seed": (0, 2**32 - 1), "threads": (1, 256)}


@dataclass(frozen=True)
class PlanOptions:
    method: Method = "anneal"
    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    skip_bad_rows: bool = False

    def __post_init__(self) -> None:
        if self.seconds is not None and self.iterations is not None:
            raise InputRefused("Give --seconds or --iterations, not both.")
        for name, (least, most) in LIMITS.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise InputRefused(f"--{name} is {value}, but must be from {least:,} to {most:,}.")
