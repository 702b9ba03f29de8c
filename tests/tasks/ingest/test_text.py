import unicodedata

import pytest

from tasks.encodings import decode
from tasks.faults import Unreadable
from tests.files import read, unreadable, windows_1258

NAME = "Nhà hàng Biển Đông, Bếp ăn Trường Sơn"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_unicode_in_any_encoding_and_form(encoding, form):
    assert decode(unicodedata.normalize(form, NAME).encode(encoding)) == NAME


def test_the_two_code_pages_are_told_apart():
    assert decode(windows_1258(NAME)) == NAME
    for western in "São João", "Camões", "Così però", "Škoda café":
        assert decode(western.encode("cp1252")) == western


def test_any_line_ends():
    assert decode(b"a\r\nb\rc\n\x1a") == "a\nb\nc\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (f"id\n{NAME}".encode() + b"\xe9", "Line 2"),
        (NAME.encode("utf-16")[:-1], "Line 1"),
        (b"customer_id\nC1\x00\n", "damaged"),
        ("Ресторан".encode("cp1251"), "encoding"),
    ],
)
def test_what_cannot_be_decoded_is_refused(data, cause):
    with pytest.raises(Unreadable, match=cause):
        decode(data)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_the_separator_is_the_one_that_gives_the_headers(tmp_path, separator):
    text = f'Products, prices; and\tmore\nproduct_id{separator}name\nA{separator} "x,y;z" \n'
    assert read(tmp_path, "products", text)["name"].tolist() == ["x,y;z"]


def test_rows_are_numbered_as_excel_shows_them(tmp_path):
    text = 'sep=;\nproduct_id;name;pack_kg\nA;"two\nlines";1\n\nB;;heavy\n'
    assert "row 4, column pack_kg, 'heavy'" in unreadable(tmp_path, "products", text)


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    assert "row 2, a quotation mark" in unreadable(tmp_path, "products", 'product_id,name\nA,"x\nB,y\n')


def test_too_many_rows_are_refused_but_blank_ones_do_not_count(tmp_path):
    header, row = "truck_id,capacity_kg,available_from\n", "T1,900,05:00\n"
    assert len(read(tmp_path, "trucks", header + row + ",,\n" * 6000)) == 1
    assert "the limit for trucks is 5,000" in unreadable(tmp_path, "trucks", header + row * 6000)
