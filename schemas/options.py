"""How one run was asked to plan."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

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
        if self.method not in get_args(Method):
            raise InputRefused(f"There is no method {self.method!r}. Use {', '.join(get_args(Method))}.")
        if self.seconds is not None and self.iterations is not None:
            raise InputRefused("Give --seconds or --iterations, not both.")
        for name, (least, most) in LIMITS.items():
            value = getattr(self, name)
            if value is None and name != "seed":
                continue
            if not isinstance(value, Real if name == "seconds" else Integral):
                raise InputRefused(
                    f"--{name} is {value!r}, but must be a {'' if name == 'seconds' else 'whole '}number."
                )
            if not least <= float(value) <= most:
                raise InputRefused(f"--{name} is {value}, but must be from {least:,} to {most:,}.")
