"""Failures that a person can act on. Their text is shown as it is, with no traceback."""

from schemas.i18n import Phrase, Verbatim


class CrossdockError(Exception):
    """Something stopped the command. Exit status 1. It is raised with a `Phrase`, and `str` gives English."""

    @property
    def message(self) -> Phrase:
        """What went wrong and what to do, in any language."""
        given = self.args[0] if self.args else None
        return given if isinstance(given, Phrase) else Verbatim(str(self))


class InputRefused(CrossdockError):
    """The input cannot be used and nothing was changed. Exit status 2, and never retried."""


class BadValue(ValueError):
    """A parser cannot read a text. Its caller knows where the text stood, and adds that to the message."""

    def __init__(self, message: Phrase) -> None:
        super().__init__(message)
        self.message = message
