"""Asking the history on behalf of a page."""

from collections.abc import Callable, Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from crossdock.desk.context import PageContext
from crossdock.desk.error_lines import error_lines
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.history import Answer, ask
from tasks.names import tidy
from tasks.store import Catalogue

Typed = Annotated[str, Field(max_length=200), AfterValidator(tidy)]


def ask_history(
    context: PageContext, question: Callable[..., Answer], *arguments: object, **options: object
) -> tuple[Answer, Sequence[Phrase]]:
    """Return the answer and its notes. A refusal gives no columns, and its reason."""
    if not (context.site.history_file.exists() or Catalogue(context.site).keys):
        return Answer([], []), [Phrase("No day has been planned yet.")]
    try:
        answer = ask(context.site, question, *arguments, **options)
    except InputRefused as refused:
        return Answer([], []), error_lines(refused)
    return answer, list(answer.notes)
