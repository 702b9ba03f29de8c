"""Keeping a person's own tasks.py or flows.py from being imported in place of the product's packages."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

PACKAGES = "flows", "schemas", "solver", "tasks"


def put_first() -> None:
    """Put the product first on the import path, if anything there would shadow it. Children inherit it."""
    home = Path(__file__).parents[1]
    for name in PACKAGES:
        found = PathFinder.find_spec(name)
        if found and found.origin and Path(found.origin).parent != home / name:
            sys.path.insert(0, str(home))
            return
