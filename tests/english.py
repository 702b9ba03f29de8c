"""Find English, and commands, in what a Vietnamese planner is shown."""

import re

# Common words that are neither Vietnamese nor part of a column's name.
_ENGLISH = re.compile(
    r"(?<![\w/.`-])(?:is|are|was|were|has|have|not|and|or|of|with|for|this|that|again|cannot|must|already)(?![\w/-])",
    re.IGNORECASE,
)
_COMMAND = re.compile(r"`crossdock|crossdock (?:plan|replan|restore|backfill|history)|(?<![\w-])--[a-z]")


def english_in(text):
    """Each English word, with the text around it."""
    return [text[max(0, word.start() - 40) : word.end() + 40] for word in _ENGLISH.finditer(text)]


def commands_in(text):
    return _COMMAND.findall(text)
