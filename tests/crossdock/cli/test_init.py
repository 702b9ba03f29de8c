import datetime as dt
import re

import openpyxl
from click.testing import CliRunner

from crossdock.cli import cli
from schemas.inputs import INPUT_TABLES
from schemas.site import Site
from tasks.ingest import ingest
from tasks.settings import load_settings
from tasks.validate import validate
from tests.sites import DATE, write_site


def init(root):
    result = CliRunner().invoke(cli, ["init", str(root)])
    assert result.exit_code == 0, result.output
    return result.stdout


def test_templates_filled_in_make_a_valid_day(tmp_path):
    site = Site(tmp_path / "new" / "site")
    assert "crossdock check" in init(site.root)
    site.inbox(DATE).mkdir()
    filled = {
        "products": ["TOM"],
        "customers": ["007"],
        "trucks": ["T1", 900, dt.time(5)],
        "orders": ["007", "TOM", 5],
        "arrivals": ["P1", "TOM", 5],
        "holds": ["L1"],
        "closures": ["007", dt.time(11), dt.time(12)],
        "traffic": [dt.time(6), dt.time(8), 60],
    }
    for table, row in filled.items():
        template = next(site.root.rglob(f"{table}.xlsx"))
        book = openpyxl.load_workbook(template)
        assert [cell.value for cell in book.active[1] if cell.comment] == list(INPUT_TABLES[table].columns)
        assert book.active.column_dimensions["A"].number_format == ("[h]:mm" if table == "traffic" else "@")
        book.active.append(row)
        book.save(template if template.parent == site.master else site.inbox(DATE) / template.name)

    day = validate(ingest(site, DATE))

    assert day.orders["customer_id"].tolist() == ["007"]
    assert (len(day.holds), len(day.closures), len(day.traffic)) == (1, 1, 1)
    assert day.settings.terms.round_to_packs
    assert [note[:19] for note in day.remarks["message"]] == ["No road reaches 007"]


def test_every_commented_setting_works_when_switched_on(tmp_path):
    site = Site(tmp_path)
    init(tmp_path)
    text = site.settings_file.read_text("utf-8")
    site.settings_file.write_text(re.sub(r"(?m)^# (?=\w+ = |\[)", "", text), "utf-8")
    settings = load_settings(site)
    assert (settings.dock.lat, settings.terms.leftover_cost) == (10.7036, 10000)
    assert (settings.dock.doors, settings.terms.min_shelf_days) == (2, 30)
    assert settings.columns["orders"]["customer_id"] == "Mã KH"


def test_nothing_is_overwritten_or_doubled(tmp_path):
    site = write_site(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    assert "kept  master/trucks.csv" in init(tmp_path)
    assert "wrote" not in init(tmp_path)
    assert {path: path.read_bytes() for path in before} == before
    assert list(site.master.glob("*.xlsx")) == []
