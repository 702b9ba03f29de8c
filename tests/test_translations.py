"""Every sentence that a planner can meet is a phrase, and every phrase has its Vietnamese."""

import ast
import re
from functools import cache
from pathlib import Path
from string import Formatter

import pytest
from babel.messages import extract, pofile
from jinja2 import nodes

from tasks.report.pages import environment

ROOT = Path(__file__).parents[1]
PACKAGES = "crossdock", "flows", "schemas", "tasks"
KEYWORDS = {"Phrase": (1,), "Plural": (1, 2), "_": (1,), "plural": (1, 2)}
SOURCES = [
    path.relative_to(ROOT).as_posix() for name in PACKAGES for path in sorted((ROOT / name).rglob("*.py"))
]
PAGES = [
    path.relative_to(ROOT).as_posix() for name in PACKAGES for path in sorted((ROOT / name).rglob("*.html"))
]

NEVER_AT_THE_DESK = (
    "crossdock/api.py",
    "crossdock/cli/",
    "flows/batch/backfill.py",
    "flows/batch/cluster.py",
    "flows/day/summary.py",
    "flows/night/",
    "flows/notify/",
    "flows/runtime/",
    "tasks/roads/",
)
"""Their advice may name commands alone."""
FOR_PROGRAMMERS = ("crossdock/demo/", "flows/orchestrated.py")
"""Invented data, and Prefect's own forms."""
ENGLISH_ARGUMENTS = {"help", "short_help", "description", "metavar", "prompt"}
NOT_SENTENCES = {
    "compile",
    "fullmatch",
    "match",
    "search",
    "sub",
    "execute",
    "sql",
    "query",
    "AssertionError",
}
SENTENCE = re.compile(r"(?<![\w./-])[A-Za-z][a-z']* (?:[a-z']+,? |\{\} ){1,}[a-z']{2,}\b")
SQL = re.compile(r"\b(SELECT|FROM|WHERE|JOIN|ORDER BY|GROUP BY|AS|AND|CREATE|SET)\b")
COMMAND = re.compile(r"`crossdock|(?<![\w-])--[a-z]")
NAMES = {"crossdock", "Excel", "CSV", "English", "days", "csv"}
EXEMPT = "# not for planners"


def message_id(message):
    return message if isinstance(message, str) else message[0]


@cache
def extracted():
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    options = {"**.html": {"silent": "false"}}
    found = (extract.extract_from_dir(ROOT / name, methods, options, KEYWORDS) for name in PACKAGES)
    return {message_id(message): file for messages in found for file, _, message, _, _ in messages}


@cache
def vietnamese():
    with (ROOT / "schemas/i18n/vi.po").open("rb") as file:
        return {message_id(entry.id): entry for entry in pofile.read_po(file) if entry.id}


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def strings(node, parents=()):
    """Each string literal, with the nodes around it, the innermost last."""
    if isinstance(node, ast.JoinedStr):
        yield (
            "".join(
                getattr(part, "value", "") if isinstance(part, ast.Constant) else "{}" for part in node.values
            ),
            node,
            parents,
        )
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value, node, parents
    else:
        for child in ast.iter_child_nodes(node):
            yield from strings(child, (*parents, node))


def is_template(node, parents):
    call = parents[-1]
    return called(call) in KEYWORDS and node in call.args[: len(KEYWORDS[called(call)])]


def is_english_by_right(text, parents, lines):
    statement = next(parent for parent in reversed(parents) if isinstance(parent, ast.stmt))
    return (
        isinstance(parents[-1], ast.Expr | ast.Assert)
        or SQL.search(text)
        or any(called(parent) in NOT_SENTENCES for parent in parents)
        or any(isinstance(parent, ast.keyword) and parent.arg in ENGLISH_ARGUMENTS for parent in parents)
        or EXEMPT in lines[statement.lineno - 1]
        or EXEMPT in lines[statement.lineno - 2]
    )


@pytest.mark.parametrize("source", [name for name in SOURCES if not name.startswith(FOR_PROGRAMMERS)])
def test_every_sentence_is_a_phrase_that_babel_finds(source):
    text = (ROOT / source).read_text("utf-8")
    lines, plain, unfound = text.splitlines(), [], []
    for literal, node, parents in strings(ast.parse(text)):
        if is_template(node, parents):
            unfound += [literal] * (node is parents[-1].args[0] and literal not in extracted())
        elif SENTENCE.search(literal) and not is_english_by_right(literal, parents, lines):
            plain.append(f"{node.lineno}: {literal}")
    assert plain == []
    # Babel passes over a phrase that is inside another call among a phrase's values. Name it first.
    assert unfound == []


@pytest.mark.parametrize("source", [name for name in SOURCES if not name.startswith(NEVER_AT_THE_DESK)])
def test_a_command_is_advised_only_in_the_terminal(source):
    advised = [
        literal
        for literal, node, parents in strings(ast.parse((ROOT / source).read_text("utf-8")))
        if is_template(node, parents)
        and COMMAND.search(literal)
        and not any(isinstance(parent, ast.keyword) and parent.arg == "terminal" for parent in parents)
    ]
    assert advised == []


@pytest.mark.parametrize("page", PAGES)
def test_a_page_has_no_words_of_its_own_and_names_no_command(page):
    template = environment("en").parse((ROOT / page).read_text("utf-8"))
    styles = [block for block in template.find_all(nodes.Block) if block.name == "style"]
    in_styles = [id(data) for block in styles for data in block.find_all(nodes.TemplateData)]
    markup = " ".join(
        data.data for data in template.find_all(nodes.TemplateData) if id(data) not in in_styles
    )
    shown = re.sub(
        r"<(script|style)\b.*?</\1>|<[^>]*>|&\w+;|[\w-]+=\"[^\"]*\"|\w+(-\w*)+", " ", markup, flags=re.DOTALL
    )
    assert set(re.findall(r"[A-Za-z]{3,}", shown)) <= NAMES
    said = [argument.value for argument in template.find_all(nodes.Const) if argument.value in extracted()]
    assert list(filter(COMMAND.search, said)) == []


def test_every_phrase_is_translated():
    done = {key for key, entry in vietnamese().items() if message_id(entry.string) and not entry.fuzzy}
    assert {key: file for key, file in extracted().items() if key not in done} == {}


def test_every_translation_is_used():
    assert [key for key in vietnamese() if key not in extracted()] == []


def test_translations_keep_their_placeholders():
    english = {key: key if isinstance(entry.id, str) else entry.id[1] for key, entry in vietnamese().items()}
    assert [
        key
        for key, entry in vietnamese().items()
        if placeholders(english[key]) != placeholders(message_id(entry.string))
    ] == []
