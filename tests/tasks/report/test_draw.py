from dataclasses import replace
from pathlib import Path

import pytest

from tasks.report import draw

FILES = {"report.html", "sheets.html", "notes.html", "messages.html", "plan.xlsx"}


def files_in(folder):
    return {path.name for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["plan.xlsx", "notes.html", "report.html"])
def test_a_disk_that_fills_up_costs_one_file_and_leaves_no_part_of_it(troubled, tmp_path, monkeypatch, name):
    write = Path.write_bytes

    def write_half(path, content):
        if name not in path.name:
            return write(path, content)
        write(path, content[:100])
        raise OSError("No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    (warning,) = draw(tmp_path, troubled, None, [])
    assert name in str(warning)
    assert "No space left" in str(warning)
    assert files_in(tmp_path) == FILES - {name}


def test_the_report_links_only_to_files_that_were_drawn(troubled, tmp_path):
    broken = replace(troubled, plan=replace(troubled.plan, leftover=None))
    (warning,) = draw(tmp_path, broken, None, [])
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "plan.xlsx" in str(warning)
    assert 'href="plan.xlsx"' not in report
    assert 'href="sheets.html"' in report


def test_a_missing_folder_gives_warnings_and_no_error(troubled, tmp_path):
    assert len(draw(tmp_path / "gone", troubled, None, [])) == len(FILES)
