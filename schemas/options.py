"""How one run was asked to plan."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from schemas.errors import InputRefused
from schemas.i18n import Advice, Phrase, Verbatim

Method = Literal["anneal", "paper", "exact"]

LIMITS = {"seconds": (0.001, 86_400), "iterations": (1, 10**15), "seed": (0, 2**32 - 1), "threads": (1, 256)}


@dataclass(frozen=True)
class PlanOptions:
    """The method and budget of a search, and whether bad rows are set aside. Bad values are refused."""

    method: Method = "anneal"
    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    skip_bad_rows: bool = False

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputRefused(
                Phrase(
                    "There is no method {method}. Use {methods}.",
                    method=repr(self.method),
                    methods=", ".join(get_args(Method)),
                )
            )
        if self.seconds is not None and self.iterations is not None:
            raise InputRefused(
                Advice(
                    terminal=Phrase("Give --seconds or --iterations, not both."),
                    desk=Phrase("Give seconds or iterations, not both."),
                )
            )
        for name in LIMITS:
            value = getattr(self, name)
            if value is not None or name == "seed":
                _check_number(name, value)


def _check_number(name: str, value: object) -> None:
    option = Advice(terminal=Verbatim(f"--{name}"), desk=Verbatim(name))
    if name != "seconds" and not isinstance(value, Integral):
        raise InputRefused(
            Phrase("{option} is {value}, but must be a whole number.", option=option, value=repr(value))
        )
    if not isinstance(value, Real):
        raise InputRefused(
            Phrase("{option} is {value}, but must be a number.", option=option, value=repr(value))
        )
    least, most = LIMITS[name]
    if not least <= float(value) <= most:
        raise InputRefused(
            Phrase(
                "{option} is {value}, but must be from {least} to {most}.",
                option=option,
                value=str(value),
                least=least,
                most=most,
            )
        )
