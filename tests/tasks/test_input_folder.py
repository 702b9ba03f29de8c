"""Replacing files when a step fails or the process dies."""

import errno
import itertools
import subprocess
import sys
from pathlib import Path

import pytest

from schemas.errors import InputRefused
from tasks.input_folder import InputFolder
from tests.sites import DATE, contents, write_site

KILLED = """
import os, sys
from pathlib import Path
from schemas.site import Site
from tasks.input_folder import InputFolder

inputs, changes = InputFolder(Site(Path(sys.argv[1]))), []

def die(event, arguments):
    if event in ("os.rename", "os.remove") and os.path.exists(arguments[0]):
        changes.append(event)
        if len(changes) > int(sys.argv[2]):
            os._exit(9)

sys.addaudithook(die)
inputs.replace({"trucks-new.csv": b"new"}, inputs.files("trucks"))
"""


def test_a_file_that_excel_holds_is_named_and_all_is_undone(tmp_path, monkeypatch):
    site = write_site(tmp_path, orders_a="a", orders_b="b")
    inputs, before, unlink = InputFolder(site, DATE), contents(tmp_path), Path.unlink

    def as_on_windows(path, **options):
        if path.name == "orders_b.csv":
            raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", as_on_windows)
    with pytest.raises(InputRefused, match=f"inbox/{DATE}/orders_b.csv cannot be changed"):
        inputs.replace({"orders.csv": b"new", "orders-more.csv": b"more"}, inputs.files("orders"))
    assert contents(tmp_path) == before


def test_a_kill_at_any_step_leaves_whole_files_under_their_own_names(tmp_path):
    for steps in itertools.count():
        inputs = InputFolder(site := write_site(tmp_path / str(steps)))
        old = (site.master / "trucks.csv").read_bytes()
        ended = subprocess.run([sys.executable, "-c", KILLED, site.root, str(steps)], check=False).returncode
        found = {path.name: path.read_bytes() for path in inputs.files("trucks")}
        kept = {file.name: file.path.read_bytes() for file in inputs.replaced(None)}
        assert found
        assert (found | kept).items() <= {"trucks.csv": old, "trucks-new.csv": b"new"}.items()
        assert "trucks.csv" in found | kept
        if ended != 9:
            break
    assert (ended, steps, list(found)) == (0, 3, ["trucks-new.csv"])
