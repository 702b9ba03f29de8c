"""Text for a person, kept as a key and values until its reader's language is known."""

from collections.abc import Iterable, Sequence
from numbers import Real

from schemas.i18n.catalogue import SOURCE_LANGUAGE, translations
from schemas.i18n.dates import LocalDate, format_date
from schemas.i18n.money import Money, format_money
from schemas.i18n.numbers import format_number


class Phrase:
    """An English template and its values, which may be phrases themselves. `str` gives the English.

    Numbers take the language's marks, so pass ids, row numbers and version numbers as text.
    """

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, language: str = SOURCE_LANGUAGE, *, at_desk: bool = False) -> str:
        """Write it in that language. `at_desk` chooses the wording of any `Advice` in it."""
        values = {name: _render(value, language, at_desk) for name, value in self.values.items()}
        return self._translated(language).format(**values)

    def _translated(self, language: str) -> str:
        return translations(language).gettext(self.template)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.render()!r}>"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self.render())


class Plural(Phrase):
    """A phrase whose form follows from a count, which either template may show as `{count}`."""

    def __init__(self, one: str, several: str, count: int, /, **values: object) -> None:
        super().__init__(one, count=count, **values)
        self.several = several
        self.count = int(count)

    def _translated(self, language: str) -> str:
        return translations(language).ngettext(self.template, self.several, self.count)


class Advice(Phrase):
    """A remedy in two wordings: a command for the terminal, and a button or a page for the desk."""

    def __init__(self, *, terminal: Phrase, desk: Phrase) -> None:
        super().__init__(terminal.template)
        self.terminal, self.desk = terminal, desk

    def render(self, language: str = SOURCE_LANGUAGE, *, at_desk: bool = False) -> str:
        return (self.desk if at_desk else self.terminal).render(language, at_desk=at_desk)


class Joined(Phrase):
    """Phrases or values one after another, with a separator between those that are not blank."""

    def __init__(self, separator: str, parts: Iterable[object]) -> None:
        super().__init__("")
        self.separator, self.parts = separator, list(parts)

    def render(self, language: str = SOURCE_LANGUAGE, *, at_desk: bool = False) -> str:
        return self.separator.join(filter(None, (_render(part, language, at_desk) for part in self.parts)))


class Verbatim(Phrase):
    """Text that is not ours to translate, such as a user's own or the operating system's."""

    def __init__(self, text: str) -> None:
        super().__init__(text)

    def render(self, language: str = SOURCE_LANGUAGE, *, at_desk: bool = False) -> str:
        return self.template


def any_of(choices: Sequence[Phrase | str]) -> Phrase | str:
    """Join the choices with "or"."""
    if len(choices) == 1:
        return choices[0]
    return Phrase("{one} or {other}", one=any_of(choices[:-1]), other=choices[-1])


def _render(value: object, language: str, at_desk: bool) -> str:
    if isinstance(value, Phrase):
        return value.render(language, at_desk=at_desk)
    if isinstance(value, Money):
        return f"{format_money(*value, language)} {value.currency}".strip()
    if isinstance(value, LocalDate):
        return format_date(value.date, language, value.style)
    if isinstance(value, Real):
        return format_number(float(value), language)
    return str(value)
