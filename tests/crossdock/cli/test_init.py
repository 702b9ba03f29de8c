import datetime as dt
import re
import tomllib

import openpyxl
from click.testing import CliRunner

from crossdock.cli import cli
from crossdock.templates import settings_template
from schemas.inputs import INPUT_TABLES
from schemas.site import Site
from tasks.ingest import ingest
from tasks.settings import load_settings
from tasks.validate import validate
from tasks.vocabulary.standard_headers import standard_column, standard_headers
from tests.sites import DATE, write_site


def init(root, *flags):
    result = CliRunner().invoke(cli, ["init", str(root), *flags])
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


EVERY_COLUMN = {
    "products": ["TOM", "Tôm", 10, "MP-01", 0.5, -18, 200],
    "customers": [
        *("007", "Quán", "Quận 8", 10.7, 106.6, "05:00", "06:00", "07:00", "09:00", 1, 2, 10, 900),
        *("nhẹ", 2, "Q8", 5, "0901234567", "Cổng sau", "Chuỗi A"),
    ],
    "trucks": [
        *("T1", 900, "05:00", 7, 2, "15:00", True, 3, 500, 40, "nhẹ", 9, 30, "11:00", "12:00"),
        *("Tài", "0907654321"),
    ],
    "contracts": ["007", "TOM", 70, 90, 110, 130, 3, 4, 5, 1, 180, True],
    "travel": ["DOCK", "007", 12, 3000, 4],
    "orders": ["007", "TOM", 5, "pack", "A1", 2, 3, 6, 7, 8, 9],
    "arrivals": ["P1", "TOM", 5, "pack", "Minh Phú", "03:30", "L1", "2027-06-01", -20, 49],
    "holds": ["L2", "P2", "TOM", "Minh Phú", "Mùi"],
    "closures": ["Q8", "11:00", "12:00", "nhẹ", "T2, T3", "Trưa"],
    "traffic": ["06:00", "08:00", 60, "T2"],
    "pins": ["007", "T1", 2, 1, "TOM", 4, "pack"],
}


def filled_in(root, language):
    """The day that the templates give with every cell of a row filled, and choices taken from their lists."""
    site = Site(root)
    init(root, "--language", language)
    site.inbox(DATE).mkdir()
    for table in INPUT_TABLES:
        template = next(root.rglob(f"{table}.xlsx"))
        book = openpyxl.load_workbook(template)
        sheet, row = book.active, list(EVERY_COLUMN[table])
        assert [cell.value for cell in sheet[1]] == list(standard_headers(table, language).values())
        assert len(row) == sheet.max_column
        for rule in sheet.data_validations.dataValidation:
            place, choices = next(iter(rule.sqref.ranges)).min_col - 1, rule.formula1.strip('"').split(",")
            row[place] = choices[row[place] == "pack"]
        sheet.append(row)
        book.save(template if template.parent == site.master else site.inbox(DATE) / template.name)
    return validate(ingest(site, DATE))


def test_every_template_reads_back_the_same_in_both_languages(tmp_path):
    english, vietnamese = (filled_in(tmp_path / language, language) for language in ("en", "vi"))
    for table in INPUT_TABLES:
        rows = getattr(vietnamese, table)
        assert rows.equals(getattr(english, table)), table
        assert (len(rows), (rows.isna() | rows.isin([""])).any(axis=None)) == (1, False), table
    assert set(vietnamese.remarks["kind"]) <= {"note"}
    assert "unread" not in set(vietnamese.remarks["cause"])
    assert vietnamese.settings.dock.language == "vi"


def test_no_two_columns_of_a_table_share_a_header():
    for table in INPUT_TABLES:
        for column, header in standard_headers(table, "vi").items():
            assert standard_column(table, header) == column


def test_templates_follow_a_site_that_is_already_there(tmp_path):
    write_site(tmp_path, settings={"dock": {"language": "vi"}})
    init(tmp_path)
    header = openpyxl.load_workbook(tmp_path / "templates/orders.xlsx").active["A1"]
    assert header.value == "Mã khách hàng"
    assert header.comment.text == "Bắt buộc. Như trong bảng khách hàng.\n(customer_id)"


def test_both_languages_offer_the_same_settings():
    english, vietnamese = (
        [tomllib.loads(text), tomllib.loads(re.sub(r"(?m)^# (?=\w+ = |\[)", "", text))]
        for text in map(settings_template, ("en", "vi"))
    )
    for settings in *english, *vietnamese:
        del settings["dock"]["name"], settings["dock"]["language"]
    assert english == vietnamese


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
