"""Every sentence in the project has its Vietnamese, and the catalogue holds nothing else."""

import ast
import tomllib
from collections import defaultdict
from functools import cache
from pathlib import Path
from string import Formatter

import pytest
from jinja2 import nodes

from tasks.language import Phrase, format_number, vietnamese
from tasks.report.pages import environment

ROOT = Path(__file__).parents[2]
# How many of each function's first arguments are templates.
SPEAKERS = {"Phrase": 1, "translate": 1, "_": 1, "plural": 2}


def templates_in_python(source):
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name):
            for argument in call.args[: SPEAKERS.get(call.func.id, 0)]:
                assert not isinstance(argument, ast.JoinedStr), f"untranslatable: {ast.unparse(call)}"
                either = [argument.body, argument.orelse] if isinstance(argument, ast.IfExp) else [argument]
                yield from (text.value for text in either if isinstance(text, ast.Constant))


def templates_in_jinja(source):
    for call in environment("en").parse(source).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name):
            yield from (argument.value for argument in call.args[: SPEAKERS.get(call.node.name, 0)])


@cache
def templates_in_use():
    finders = {".py": templates_in_python, ".html": templates_in_jinja}
    return {
        template: path.relative_to(ROOT).as_posix()
        for package in ("crossdock", "flows", "schemas", "tasks")
        for path in (ROOT / package).rglob("*")
        if path.suffix in finders
        for template in finders[path.suffix](path.read_text("utf-8"))
    }


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def test_every_sentence_is_translated():
    assert {text: path for text, path in templates_in_use().items() if text not in vietnamese()} == {}


def test_every_translation_is_used():
    assert [text for text in vietnamese() if text not in templates_in_use()] == []


def test_translations_keep_their_placeholders():
    assert [text for text, vi in vietnamese().items() if placeholders(text) != placeholders(vi)] == []


def test_no_sentence_has_two_translations():
    translations = defaultdict(set)
    for path in (ROOT / "tasks/language/vi").iterdir():
        for text, vi in tomllib.loads(path.read_text("utf-8")).items():
            translations[text].add(vi)
    assert {text: found for text, found in translations.items() if len(found) > 1} == {}


@pytest.mark.parametrize(
    ("value", "english", "local"),
    [(1250.5, "1,250.5", "1.250,5"), (2_000_000, "2,000,000", "2.000.000"), (-0.0001, "0", "0")],
)
def test_numbers_take_local_marks(value, english, local):
    assert (format_number(value, "en"), format_number(value, "vi")) == (english, local)


def test_braces_in_a_value_stay_text():
    assert Phrase("Trip {number}", number="{0}").render("vi") == "Chuyến {0}"
