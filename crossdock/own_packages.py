"""The product's packages have everyday names, which a person's own tasks.py or flows.py may share."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

PACKAGES = "flows", "schemas", "solver", "tasks"


def put_first() -> None:
    """The import path is changed only if something on it would be run in their place. Children inherit it."""
    home = Path(__file__).parents[1]
    for name in PACKAGES:
        found = PathFinder.find_spec(name)
        if found and found.origin and Path(found.origin).parent != home / name:
            sys.path.insert(0, str(home))
            return
