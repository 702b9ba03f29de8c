"""Consoles that show users' text as it is: `[red]` or `:ok:` in a name is not markup."""

from rich.console import Console


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)
