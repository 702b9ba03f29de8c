"""Failures that a person can act on. Their text is shown as it is, with no traceback."""


class CrossdockError(Exception):
    """Something stopped the command. Exit status 1."""


class InputRefused(CrossdockError):
    """The input cannot be used and nothing was changed. Exit status 2, and never retried."""
