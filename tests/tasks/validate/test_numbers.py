import pytest

from tests.files import read, unreadable, xlsx

HEADER = ["customer_id", "product_id", "quantity"]


def orders(*quantities, separator=";"):
    return "\n".join([separator.join(HEADER), *(separator.join(["A", "FISH", f'"{q}"']) for q in quantities)])


@pytest.mark.parametrize(
    ("written", "values"),
    [
        (["1.250", "47,5"], [1250, 47.5]),
        (["1.250", "47.5"], [1.25, 47.5]),
        (["1,250", "1,202.5"], [1250, 1202.5]),
        (["1,250", "0,125"], [1.25, 0.125]),
        (["1.250", "1.000.000"], [1250, 1_000_000]),
        (["1 250,5", "1\u00a0250", "１２", "1.5E+3", "12 kg", "+3"], [1250.5, 1250, 12, 1500, 12, 3]),
        (["−5", "(5)", "5-"], [-5, -5, -5]),
    ],
)
def test_the_files_own_evidence_settles_its_marks(tmp_path, written, values):
    assert read(tmp_path, "orders", orders(*written))["quantity"].tolist() == values


@pytest.mark.parametrize("separator", [",", ";"])
@pytest.mark.parametrize("written", [["1.250"], ["1,250"], ["1.275"], ["12.500"], ["1.250", "4,5", "4.5"]])
def test_a_number_that_reads_two_ways_is_refused(tmp_path, written, separator):
    told = unreadable(tmp_path, "orders", orders(*written, separator=separator))
    assert f"row 2, column quantity, '{written[0]}': This number is ambiguous" in told
    assert "not a number" not in told


def test_the_setting_settles_it_unless_the_file_disagrees(tmp_path):
    for mark, value in (",", 1250), (".", 1.25):
        assert (
            read(tmp_path, "orders", orders("1.250"), reading={"decimal_mark": mark})["quantity"][0] == value
        )
    assert "disagree" in unreadable(tmp_path, "orders", orders("1.250", "4.5"), reading={"decimal_mark": ","})


def test_grams_in_plain_csv_are_grams(tmp_path):
    assert read(tmp_path, "orders", orders("12.345", separator=","))["quantity"][0] == 12.345
    assert read(tmp_path, "products", "product_id;pack_kg\nA;2.250")["pack_kg"][0] == 2.25


def test_coordinates_are_no_evidence_for_prices(tmp_path):
    text = "customer_id;lat;lon;late_cost\nA;10.776;106.7009;1.500"
    assert "'1.500': This number is ambiguous" in unreadable(tmp_path, "customers", text)
    customers = read(tmp_path, "customers", text, reading={"decimal_mark": ","})
    assert customers.loc[0, ["lat", "lon", "late_cost"]].tolist() == [10.776, 106.7009, 1500]


def test_number_cells_are_no_evidence_for_text_cells(tmp_path):
    book = xlsx(data=[HEADER, ["A", "FISH", 47.5], ["A", "FISH", "1.250"]])
    assert "row 3, column quantity, '1.250'" in unreadable(tmp_path, "orders", book)


def test_what_is_no_number(tmp_path):
    written = ["lots", "inf", "NaN", "1.2.3", "12,34,5", "1 25", "5²", "1e999", "0x10", "1_000", "5%"]
    told = unreadable(tmp_path, "orders", orders(*written))
    assert [text for text in written if f"'{text}'" not in told] == []
    assert told.count("This is not a number") == 1


def test_a_unit_beside_the_quantity(tmp_path):
    assert read(tmp_path, "orders", orders("5 thùng", "5kg", "5"))["unit"].tolist() == ["pack", "kg", "kg"]
    assert "differs" in unreadable(tmp_path, "orders", f"{','.join(HEADER)},unit\nA,FISH,5 kg,pack")


def test_a_header_that_counts_packs(tmp_path):
    own = {"orders": {"quantity": "Số lượng (thùng)"}}
    text = "customer_id,product_id,Số lượng (thùng)\nA,FISH,5"
    assert read(tmp_path, "orders", text, columns=own)["unit"].tolist() == ["pack"]


def test_counts_are_whole(tmp_path):
    assert "whole number" in unreadable(tmp_path, "customers", "customer_id,max_stops\nA,2.7")
