"""Describe the interfaces that a release promises: the Python API, the commands and the desk's routes.

To freeze a new release's, run this on it: python tests/interfaces.py > tests/released.json
"""

import dataclasses
import inspect
import json
from pathlib import Path

import click

import crossdock
from crossdock.api import Options
from crossdock.cli import cli
from crossdock.desk.app import create_app
from crossdock.desk.state import Desk
from schemas.site import Site
from tasks.history import QUESTIONS


def interfaces():
    """Each interface by name, as a line of its parameters.

    A parameter that may be left out ends in `?`. Those before ` | ` are given by position.
    """
    return dict([*_python(), *_commands("crossdock", cli), *_routes()])


def _line(positional, named):
    return f"{' '.join(positional)} | {' '.join(named)}".strip()


def _signature(function):
    positional, named = [], []
    for parameter in inspect.signature(function).parameters.values():
        mark = {parameter.POSITIONAL_ONLY: "/", parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}
        kind = mark.get(parameter.kind, "")
        is_optional = parameter.default is not parameter.empty or "*" in kind
        is_named = parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD)
        (named if is_named else positional).append(f"{kind}{parameter.name}{'?' * is_optional}")
    return _line(positional, named)


def _python():
    for name in crossdock.__all__:
        found = getattr(crossdock, name)
        if inspect.isfunction(found) or dataclasses.is_dataclass(found):
            yield f"crossdock.{name}", _signature(found)
        else:
            yield f"crossdock.{name}", _line([], [f"{base.__name__}?" for base in found.__mro__])
    yield "crossdock.plan(**options)", _line([], [f"{name}?" for name in Options.__annotations__])
    for name, question in QUESTIONS.items():
        yield f"crossdock.query({name})", _signature(question)


def _commands(name, command):
    positional, named = [], []
    for parameter in command.params:
        optional = "?" * (not parameter.required)
        if isinstance(parameter, click.Argument):
            positional.append(f"{parameter.human_readable_name}{'...' * (parameter.nargs < 0)}{optional}")
            continue
        value = "" if parameter.is_flag else "=..." if parameter.multiple else "="
        for flag in parameter.opts:
            named.append(f"{flag}{value}{optional}")
            named += [f"{flag}={choice}?" for choice in getattr(parameter.type, "choices", ())]
    yield name, _line(positional, named)
    if isinstance(command, click.Group):
        for word in command.list_commands(None):
            yield from _commands(f"{name} {word}", command.get_command(None, word))


def _routes():
    api = create_app(Desk(Site(Path()))).openapi()
    for path, methods in api["paths"].items():
        for method, route in methods.items():
            query = [field for field in route.get("parameters", ()) if field["in"] == "query"]
            named = [f"?{field['name']}{'?' * (not field['required'])}" for field in query]
            for body in route.get("requestBody", {}).get("content", {}).values():
                form = api["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
                named += [
                    f"{name}{'?' * (name not in form.get('required', ()))}" for name in form["properties"]
                ]
            yield f"{method.upper()} {path}", _line([], named)


if __name__ == "__main__":
    print(json.dumps(interfaces(), indent=2))
