"""Turn the errors of tomllib and pydantic into sentences that a planner can act on."""

import re
from collections.abc import Iterable

from pydantic_core import ErrorDetails

from schemas.i18n import Joined, Phrase, any_of
from schemas.section import Section
from schemas.settings import Settings
from tasks.faults import quoted
from tasks.names import near_miss

_SECTIONS = {
    name: list(field.annotation.model_fields)
    for name, field in Settings.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Section)
}
# By the first word of pydantic's error type, as in int_parsing and int_from_float.
_TYPE_RULES = {
    "int": Phrase("it must be a whole number"),
    "float": Phrase("it must be a number"),
    "finite": Phrase("it must be a finite number"),
    "bool": Phrase("it must be true or false"),
    "string": Phrase("it must be text in straight quotes"),
    "tuple": Phrase("it must be a list in square brackets"),
    "date": Phrase("it must be a date like 2027-01-04"),
}
# The keys match the start of tomllib's own messages.
_SYNTAX_ERRORS = {
    re.compile("Invalid (value|date)"): Phrase("Invalid value"),
    re.compile("Cannot|Duplicate"): Phrase("A setting or a section is given twice"),
    re.compile("Expected newline"): Phrase("Something extra follows on the line"),
    re.compile("Expected '='"): Phrase("A setting's name must be followed by ="),
    re.compile(r"Expected '\]|Unclosed"): Phrase("A bracket is not closed, or a comma is missing"),
    re.compile("Unescaped|Invalid hex"): Phrase("A backslash in text must be written twice"),
    re.compile("Unterminated|Illegal character|Expected \"'"): Phrase("A quotation mark is not closed"),
}


def describe_syntax_error(error: Exception) -> Phrase:
    """Say why and where tomllib stopped. The line itself is not quoted, as it may hold a password."""
    causes = (cause for start, cause in _SYNTAX_ERRORS.items() if start.match(str(error)))
    cause = next(causes, Phrase("The text cannot be read as settings"))
    place: Phrase | str = ""
    if found := re.search(r"\(at line (\d+), column (\d+)\)$", str(error)):
        place = Phrase("(at line {line}, column {column})", line=found[1], column=found[2])
    elif re.search(r"\(at end of document\)$", str(error)):
        place = Phrase("(at end of document)")
    return Phrase(
        '{problem}. Put text and times in straight quotes ("18:00"), write numbers with no thousands mark '
        "and with a decimal point (15000, 1.3), and write true or false in lower case.",
        problem=Joined(" ", [cause, place]),
    )


def describe_validation_error(error: ErrorDetails) -> Phrase:
    """Say what pydantic found. Values under [notify] are never quoted, as they may hold passwords."""
    section, *keys = map(str, error["loc"])
    key = keys[0] if keys else ""
    setting = f"[{section}] {key}" if key else section
    if section == "columns":
        return Phrase(
            '{setting}: under a heading like [columns.orders], write lines like customer_id = "Mã KH".',
            setting=setting,
        )
    if error["type"] == "missing":
        return Phrase("{setting} is required. Add it.", setting=setting)
    if error["type"] == "extra_forbidden":
        if home := next((name for name, known in _SECTIONS.items() if (key or section) in known), None):
            return Phrase(
                "{setting} is in the wrong place. Move it under [{section}].", setting=setting, section=home
            )
        return unknown_name(setting, key or section, _SECTIONS[section] if key else Settings.model_fields)
    if error["type"] == "model_type":
        return Phrase(
            "{section} is a section. Write [{section}] on a line of its own, with its settings below.",
            section=section,
        )
    value = str(error["input"])
    if setting == "[dock] lat" and error["type"] == "less_than_equal":
        return Phrase("[dock] lat is {value}, which is no latitude. Are lat and lon swapped?", value=value)
    rule = _broken_rule(error)
    if section == "notify":
        return Joined("", [setting, ": ", rule, "."])
    return Phrase("{setting} is {value}: {rule}.", setting=setting, value=quoted(value), rule=rule)


def unknown_name(setting: str, name: str, known: Iterable[str]) -> Phrase:
    """Say that a name is not known, and offer the one that was meant, or else all of them."""
    if likely := near_miss(name, known):
        return Phrase("{setting} is not known. Did you mean {likely}?", setting=setting, likely=likely)
    return Phrase(
        "{setting} is not known. Remove it, or use one of: {known}.", setting=setting, known=", ".join(known)
    )


def _broken_rule(error: ErrorDetails) -> Phrase:
    # A bound is passed as text, so that it is shown as it must be typed in the file.
    bounds = {name: str(bound).removesuffix(".0") for name, bound in error.get("ctx", {}).items()}
    match error["type"]:
        case "greater_than":
            return Phrase("it must be greater than {bound}", bound=bounds["gt"])
        case "greater_than_equal":
            return Phrase("it must be greater than or equal to {bound}", bound=bounds["ge"])
        case "less_than_equal":
            return Phrase("it must be less than or equal to {bound}", bound=bounds["le"])
        case "literal_error":
            *others, last = re.findall("'[^']*'", bounds["expected"])
            choices = any_of([", ".join(others), last] if others else [last])
            return Phrase("it must be {choices}", choices=choices)
    return _TYPE_RULES.get(error["type"].partition("_")[0], Phrase("this setting does not take such a value"))
