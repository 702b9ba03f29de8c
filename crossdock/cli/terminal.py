"""Printing to the terminal, in the language of the site that the command is about."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from schemas.i18n import Phrase
from schemas.site import Site

if TYPE_CHECKING:
    from rich.console import Console


@dataclass
class _Command:
    """The command that is running. It is not kept in click's context, which other threads cannot see."""

    site: Site | None = None
    language: str | None = None


_command = _Command()


def use_language_of(site: Site | None) -> None:
    """Print in that site's language from now on, or with no site in English."""
    _command.site, _command.language = site, None


def language() -> str:
    """Return the language to print in. The site's settings are read once, when it is first needed."""
    if _command.site and not _command.language:
        from flows.runtime.timeout import with_timeout
        from tasks.settings import site_language

        try:
            _command.language = with_timeout(site_language, _command.site)
        except Exception:  # Whatever is wrong with the site must still be told.
            _command.language = "en"
    return language_so_far()


def language_so_far() -> str:
    """Return the language without reading a file, which is English until `language` has been called."""
    return _command.language or "en"


def translate(message: Phrase) -> str:
    return message.render(language())


def say(message: Phrase, *, err: bool = False, fg: str | None = None, bold: bool | None = None) -> None:
    """Print a phrase as a line of its own."""
    click.secho(translate(message), err=err, fg=fg, bold=bold)


def console(*, stderr: bool = False) -> "Console":
    """Make a console that shows users' text as it is: `[red]` or `:ok:` in a name is not markup."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)
