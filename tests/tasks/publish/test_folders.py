import errno
import shutil
from pathlib import Path

import pytest

from schemas.options import PlanOptions
from tasks import disk
from tasks.publish import unchanged
from tasks.store.versions import latest_before
from tests.tasks.store.plans import assert_in_agreement, later, publish_seed, whole_version

pytestmark = pytest.mark.slow


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def open_in_excel(monkeypatch):
    """Folders in this set refuse to be renamed, as they do on Windows while a file in them is open."""
    held, rename = set(), Path.rename

    def refusing(path, target):
        if path in held:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", refusing)
    monkeypatch.setattr(disk, "exchange", lambda first, second: False)
    return held


@pytest.mark.parametrize(
    "damage",
    [
        shutil.rmtree,
        lambda folder: (folder / "loads.csv").unlink(),
        lambda folder: (folder / ".published.json").write_text("[]"),
        lambda folder: shutil.rmtree(folder.parent),
    ],
)
def test_a_damaged_folder_is_restored_without_a_new_version(site, day, damage):
    publish_seed(site, day)
    published = contents(publish_seed(site, day, 1).folder)
    damage(site.plan(day.date))

    again = unchanged(site, day, PlanOptions(seed=1), None)

    assert (again.version.number, again.warnings) == (2, [])
    assert contents(again.folder) == published


def test_an_edited_file_is_replaced_and_kept(site, day):
    folder = publish_seed(site, day).folder
    for seed, text in (0, "first edit"), (1, "second edit"):
        (folder / "stops.csv").write_text(text)
        (warning,) = publish_seed(site, day, seed).warnings
        assert f"stops.edited-{seed + 1}.csv" in str(warning)

    assert whole_version(folder) == 2
    assert [path.read_text() for path in sorted(folder.glob("*edited*"))] == ["first edit", "second edit"]


def test_peoples_own_files_and_folders_move_to_the_next_version(site, day):
    folder = publish_seed(site, day).folder
    (folder / "signed").mkdir()
    (folder / "signed" / "T1.jpg").write_bytes(b"scan")
    own_copy = shutil.copytree(folder, site.plans / f"{day.date}-v1")

    assert publish_seed(site, day, 1).warnings == []
    assert (folder / "signed" / "T1.jpg").read_bytes() == b"scan"
    assert whole_version(own_copy) == 1


def test_a_folder_that_cannot_be_swapped_gets_the_version_beside_it(site, day, open_in_excel):
    folder = publish_seed(site, day).folder
    open_in_excel.add(folder)

    second = publish_seed(site, day, 1)
    assert (whole_version(folder), whole_version(second.folder)) == (1, 2)
    assert str(second.folder) in str(second.warnings[0])
    assert latest_before(site, later(day).date).number == 2
    assert publish_seed(site, day, 1).folder == second.folder

    (second.folder / "notes.txt").write_text("mine")
    third = publish_seed(site, day, 2)
    assert sorted(site.plans.iterdir()) == [folder, third.folder]

    open_in_excel.clear()
    assert publish_seed(site, later(day)).warnings == []
    assert whole_version(folder) == 3
    assert (folder / "notes.txt").read_text() == "mine"
    assert_in_agreement(site)


def test_a_waiting_folder_that_is_itself_open_stays_until_it_is_closed(site, day, open_in_excel):
    open_in_excel.add(publish_seed(site, day).folder)
    waiting = publish_seed(site, day, 1).folder
    open_in_excel.add(waiting)
    assert publish_seed(site, day, 1).folder == waiting

    open_in_excel.remove(site.plan(day.date))
    (warning,) = publish_seed(site, day, 1).warnings
    assert "could not be removed" in str(warning)
    assert whole_version(site.plan(day.date)) == whole_version(waiting) == 2

    open_in_excel.clear()
    publish_seed(site, day, 1)
    assert_in_agreement(site)


def test_a_rename_that_a_scanner_holds_up_is_tried_again(site, day, monkeypatch):
    publish_seed(site, day)
    scanned, rename = set(), Path.rename

    def held_at_first(path, target):
        if path not in scanned:
            scanned.add(path)
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", held_at_first)
    monkeypatch.setattr(disk, "exchange", lambda first, second: False)

    assert publish_seed(site, day, 1).warnings == []
    assert whole_version(site.plan(day.date)) == 2
