import openpyxl
import pytest

from tasks.ingest import ingest
from tasks.validate import validate
from tests import sites


@pytest.mark.slow
def test_a_phone_that_a_workbook_keeps_as_a_number_is_noted_and_not_guessed_at(tmp_path):
    site, book = sites.write_site(tmp_path, trucks=None), openpyxl.Workbook()
    book.active.append(["truck_id", "capacity_kg", "available_from", "SĐT"])
    for truck, phone in ("T1", 900000001), ("T2", 900000002), ("T3", "0900000003"):
        book.active.append([truck, 500, "05:00", phone])
    book.active["D3"].number_format = "0000 000 000"
    book.save(site.master / "trucks.xlsx")
    day = validate(ingest(site, sites.DATE))
    assert day.trucks["phone"].tolist() == ["900000001", "0900 000 002", "0900000003"]
    (note,) = day.remarks.query("kind == 'note'")["message"]
    assert note.startswith("master/trucks.xlsx, column SĐT, rows 2: a phone such as 900000001 has lost")


@pytest.mark.parametrize(("phone", "notes"), [("8.49E+10", 1), ("+84 900 000 001", 0), ("19000000", 0)])
def test_only_a_damaged_phone_is_noted(tmp_path, phone, notes):
    day = sites.read_day(tmp_path, customers=sites.rows("customers", C1={"phone": phone}))
    assert len(day.remarks) == notes
