"""Promises of the layout that the import check cannot see."""

import ast
from collections import Counter
from pathlib import Path

from solver.kernels.compiler import kernel_files

ROOT = Path(__file__).parents[1]


def test_one_class_name_means_one_thing():
    names = Counter(
        node.name
        for package in ("crossdock", "flows", "schemas", "solver", "tasks")
        for file in (ROOT / package).rglob("*.py")
        for node in ast.parse(file.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_compiled_code_takes_no_constant_from_a_file_that_the_cache_does_not_watch():
    watched = {".".join(file.relative_to(ROOT).with_suffix("").parts) for file in kernel_files()}
    unwatched = {
        f"{node.module}.{alias.name}"
        for file in kernel_files()
        for node in ast.parse(file.read_text("utf-8")).body
        if isinstance(node, ast.ImportFrom)
        and node.module.startswith("solver")
        and node.module not in watched
        for alias in node.names
        if alias.name.isupper() and "@" in file.read_text("utf-8")
    }
    assert unwatched == set()
