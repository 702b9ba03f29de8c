"""The manual's backup recipe, and repair after each kind of loss."""

import re
import shutil
import subprocess
from pathlib import Path

import duckdb
import pytest

from schemas.site import Site
from tasks.store import plan_status
from tests.flows.support import QUICK_FLAGS, invoke, posix_only
from tests.sites import DATE, write_site
from tests.tasks.store.plans import assert_in_agreement, later, publish_seed, whole_version

pytestmark = pytest.mark.slow

MANUAL = (Path(__file__).parents[3] / "docs" / "reference" / "operations.md").read_text("utf-8")


@pytest.fixture(autouse=True)
def _no_drawing(monkeypatch):
    monkeypatch.setattr("tasks.report.draw", None)


@pytest.fixture(scope="module")
def planned(tmp_path_factory, day):
    site = write_site(tmp_path_factory.mktemp("planned"))
    publish_seed(site, day)
    return site


@pytest.fixture
def site(tmp_path, planned):
    (tmp_path / "backup").mkdir()
    return Site(shutil.copytree(planned.root, tmp_path / "srv" / "dock"))


def follow_manual(site, start):
    (line,) = re.findall(rf"^    ({start} .*)$", MANUAL, re.MULTILINE)
    line = re.sub(r"dock-\S+( \S+)?\.tar", "dock.tar", line).replace(" /", " ")
    subprocess.run(line, shell=True, check=True, cwd=site.root.parents[1])


def repair(site):
    return invoke("history", "repair", "--site", site.root)


def recall(site):
    return invoke("history", "recall", "--lot", "L2", "--site", site.root)


@posix_only
def test_a_backup_unpacked_onto_an_empty_folder_is_the_site_again(site):
    answer = recall(site).output
    follow_manual(site, "tar -czf")
    shutil.rmtree(site.root)
    follow_manual(site, "tar -xzf")

    assert repair(site).exit_code == 0
    assert recall(site).output == answer
    assert_in_agreement(site)


@posix_only
def test_a_backup_unpacked_over_a_newer_site_loses_no_later_plan(site, day):
    follow_manual(site, "tar -czf")
    publish_seed(site, day, 1)
    publish_seed(site, later(day))
    follow_manual(site, "tar -xzf")
    assert not plan_status(site, DATE).is_whole

    result = repair(site)

    assert (result.exit_code, result.stderr) == (0, "")
    assert "Restored the folder of version 2 of 2027-01-04" in result.stdout
    assert whole_version(site.plan(DATE)) == 2
    assert_in_agreement(site)

    shutil.rmtree(site.plans)
    assert repair(site).stdout.count("Restored") == 2
    assert_in_agreement(site)


@pytest.mark.parametrize(
    ("spoil", "folder_too"),
    [(Path.unlink, True), (lambda path: path.write_bytes(b"rot"), False)],
    ids=["gone", "rot"],
)
def test_a_version_lost_from_both_copies_is_named_until_it_is_made_good(site, day, spoil, folder_too):
    behind = site.history_file.read_bytes()
    publish_seed(site, day, 1)
    site.history_file.write_bytes(behind)
    spoil(site.journal / f"{DATE}.v2.zip")
    if folder_too:
        shutil.rmtree(site.plans)
    assert "version 2 of 2027-01-04" in recall(site).stderr

    result = repair(site)

    assert result.exit_code == 1
    assert "Lost: version 2 of 2027-01-04" in result.stderr
    assert whole_version(site.plan(DATE)) == (1 if folder_too else 2)
    assert not plan_status(site, DATE).is_whole

    assert publish_seed(site, day).version.number == 3
    notes = recall(site).stderr
    assert "has lost version 2" in notes
    assert ("v2.lost" in notes) != folder_too
    assert repair(site).exit_code == 0


def test_a_day_whose_only_record_is_damaged_can_be_planned_again_or_mended(site):
    record = site.journal / f"{DATE}.v1.zip"
    sound = record.read_bytes()
    record.write_bytes(b"rot")
    site.history_file.unlink()

    assert repair(site).exit_code == 1
    assert "has lost version 1 of 2027-01-04" in recall(site).stderr
    assert "version 2 published" in invoke("plan", DATE, "--site", site.root, "--direct", *QUICK_FLAGS).output

    record.write_bytes(sound)
    assert (repair(site).stderr, recall(site).exit_code) == ("", 0)
    assert "lost" not in recall(site).stderr


def test_plans_with_no_history_at_all_are_a_loss(site):
    shutil.rmtree(site.journal)
    site.history_file.unlink()
    assert "its history is gone" in recall(site).stderr
    assert "Lost: version 1 of 2027-01-04" in repair(site).stderr


def test_a_database_with_another_plan_under_the_same_number_gives_way(site):
    with duckdb.connect(site.history_file) as db:
        db.execute("UPDATE archive.versions SET published_utc = '2020-01-01 00:00:00', total_cost = 1")
    assert "rebuilt from the journal" in repair(site).stderr
    assert_in_agreement(site)
