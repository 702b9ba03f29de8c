"""Find what a web page's style sheets strike through or hide. Selectors may name tags, classes and ids."""

import re
from typing import NamedTuple

_NOT_FOR_THE_SCREEN = re.compile(r"/\*.*?\*/|<!--|-->|@media[^{]*\{(?:[^{}]*\{[^{}]*\})*\s*\}", re.DOTALL)
_STRIKES = re.compile(r"text-decoration(-line)?:[^;]*line-through|text-line-through:(single|double)")


class Look(NamedTuple):
    """The parts of an element's style that bear on its meaning."""

    is_struck: bool = False
    is_hidden: bool = False


def look_of(declarations: str) -> Look:
    """Read the text of a `style` attribute, or of one rule."""
    text = "".join(declarations.lower().split())
    return Look(bool(_STRIKES.search(text)), "display:none" in text)


def names_of(tag: str, attributes: dict[str, str]) -> set[str]:
    """Return all that a selector may call an element: `td`, `.cancelled`, `#row3`."""
    return {
        tag,
        f"#{attributes.get('id', '')}",
        *(f".{name}" for name in attributes.get("class", "").split()),
    }


class StyleSheet:
    """The rules of a page that strike through or hide."""

    def __init__(self) -> None:
        self._rules: list[tuple[list[set[str]], Look]] = []

    def add(self, text: str) -> None:
        """Read a `style` element."""
        for block in _NOT_FOR_THE_SCREEN.sub("", text).split("}"):
            selectors, _, declarations = block.partition("{")
            if any(look := look_of(declarations)):
                for selector in filter(str.strip, selectors.split(",")):
                    self._rules.append((list(map(_names_in, selector.replace(">", " ").split())), look))

    def looks(self, path: list[set[str]]) -> list[Look]:
        """Return the looks of an element, given the names of its ancestors and then its own."""
        return [look for steps, look in self._rules if _matches(steps, path)]


def _names_in(step: str) -> set[str]:
    return {name if name[0] in ".#" else name.lower() for name in re.findall(r"[.#]?[^.#]+", step)} - {"*"}


def _matches(steps: list[set[str]], path: list[set[str]]) -> bool:
    ancestors = iter(path[:-1])
    return steps[-1] <= path[-1] and all(any(step <= names for names in ancestors) for step in steps[:-1])
