"""Random days in random forms read back the same, and damaged files are only ever refused."""

import csv
import datetime as dt
import random
import unicodedata
from itertools import groupby

import pandas as pd
import pytest

from schemas.clock import format_clock
from schemas.columns import frame
from schemas.errors import InputRefused
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from tasks.ingest import ingest
from tasks.validate import validate
from tests import files, formatted_files
from tests.formatted_files import WORKBOOKS, Sheet, html
from tests.sites import DATE, TABLES, write_site

IDS = ["007", "NA", "1E5", "Quận 1", "51C-123.45", "Đ9", "x y"]
NAMES = ["Nhà hàng Biển Đông", 'Quán "Ốc", Q.4', "Bếp; ăn", "=1+1", ""]
REFERENCES = ("customer_id", "product_id", "from_id", "to_id")
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "decomposed", "windows-1258"]


def random_day(rng):
    """Tables as they should come out of validation."""
    customers, products = rng.sample(IDS, 3), rng.sample(IDS, 2)

    def amount():
        return rng.choice([rng.randrange(1, 3000), rng.randrange(1, 3_000_000) / 1000, 1250, 1.25])

    def customer(name):
        opens = rng.randrange(1440)
        times = {"earliest": opens, "latest": opens + rng.randrange(1440)}
        return {"customer_id": name, "name": rng.choice(NAMES), **times, "late_cost": amount()}

    def goods():
        if rng.random() < 0.5:
            return {"product_id": products[0], "quantity": rng.randrange(1, 2000), "unit": "pack"}
        return {"product_id": products[1], "quantity": amount(), "unit": "kg"}

    def pallet(number):
        expiry = DATE + dt.timedelta(days=rng.randrange(400))
        details = {"arrives_at": rng.randrange(-3000, 2000), "best_before": expiry.isoformat()}
        return {"pallet_id": f"0{number}", **goods(), **details, "temperature_c": rng.randrange(-250, 0) / 10}

    truck = {"capacity_kg": amount(), "available_from": 300, "returns_to_dock": rng.random() < 0.5}
    places = ["DOCK", *customers]
    return {
        "products": [
            {"product_id": products[0], "pack_kg": 2.5},
            {"product_id": products[1], "pack_kg": None},
        ],
        "customers": list(map(customer, customers)),
        "trucks": [{"truck_id": rng.choice(IDS), **truck}],
        "contracts": [{"customer_id": customers[0], "min_pct": 62.5, "over_cost": amount()}],
        "travel": [
            {"from_id": start, "to_id": end, "minutes": rng.randrange(90), "cost": amount()}
            for start in places
            for end in places
            if start != end
        ],
        "orders": [{"customer_id": name, **goods()} for name in customers],
        "arrivals": list(map(pallet, range(3))),
    }


def written(rng, table, column, value, typed, decimal_mark):
    """One value as some person or program would put it in a cell."""
    kind = INPUT_TABLES[table].columns[column].metadata["kind"]
    if value is None:
        return ""
    if kind == "id" and column in REFERENCES and table not in ("customers", "products"):
        return rng.choice([value, f" {value.lower()} ", value.upper()])
    if kind == "text":
        return f"'{value}" if value.startswith("=") else value
    if kind == "choice":
        return rng.choice({"kg": ["kg", "KG", "ký", ""], "pack": ["pack", "Thùng", "gói"]}[value])
    if kind == "yes_no":
        return rng.choice(["yes", "Có", "TRUE"] if value else ["No", "không", ""])
    if kind == "clock":
        forms = [format_clock(value), f"{value // 60}h{value % 60:02d}"]
        forms += [dt.time(*divmod(value, 60)).strftime("%I:%M %p")] if value < 1440 else []
        return dt.timedelta(minutes=value) if typed else rng.choice(forms)
    if kind == "moment":
        moment = dt.datetime.combine(DATE, dt.time()) + dt.timedelta(minutes=value)
        return moment if typed else moment.strftime(rng.choice(["%Y-%m-%dT%H:%M", "%d/%m/%Y %Hh%M"]))
    if kind == "date":
        date = dt.date.fromisoformat(value)
        return date if typed else date.strftime(rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%d-%b-%y"]))
    if kind == "id" or typed:
        return value
    text = f"{value:,}".replace(",", rng.choice([",", "", " "]))
    return text.translate(str.maketrans(",.", ".,")) if decimal_mark == "," else text


def save(rng, folder, stem, table, records, decimal_mark):
    workbook = rng.choice([files.xlsx, files.xls, files.ods, None, None, None])
    columns = rng.sample(list(records[0]), len(records[0]))
    typed = workbook is not None and rng.random() < 0.8
    rows = [
        [written(rng, table, name, record[name], typed, decimal_mark) for name in columns]
        for record in records
    ]
    rows.insert(rng.randrange(len(rows) + 1), [""] * len(columns))
    header = [rng.choice([name, name.upper(), f" {name.replace('_', ' ').title()} "]) for name in columns]
    total = [["Tổng cộng"]] if table in DAILY_TABLES and rng.random() < 0.5 else []
    title = rng.choice([[], [["Công ty Hải Sản, ngày 04/01"], []]])
    rows = [*title, ["STT", *header, "Ghi chú"], *(["1", *row, "gấp"] for row in rows), *total]
    stem = rng.choice([stem, stem.upper(), stem.title()])
    if workbook:
        (folder / f"{stem}.{workbook.__name__}").write_bytes(workbook(notes=[["Xem sau"]], data=rows))
        return
    separator, line_end = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"])
    text = files.delimited(rows, separator, line_end, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    text = rng.choice(["", f"sep={separator}{line_end}"]) + text
    match rng.choice(ENCODINGS):
        case "decomposed":
            content = unicodedata.normalize("NFD", text).encode()
        case "windows-1258":
            content = files.windows_1258(text)
        case encoding:
            content = text.encode(encoding)
    (folder / f"{stem}.{rng.choice(['csv', 'CSV', 'tsv'])}").write_bytes(content)


@pytest.mark.parametrize("seed", range(12))
def test_a_day_reads_back_the_same_in_any_mix_of_forms(tmp_path, seed):
    rng = random.Random(seed)
    tables, decimal_mark = random_day(rng), rng.choice(".,")
    site = write_site(tmp_path, settings={"reading": {"decimal_mark": decimal_mark}}, **dict.fromkeys(TABLES))
    for table, records in tables.items():
        folder = site.inbox(DATE) if table in DAILY_TABLES else site.master
        shuffled, cut = rng.sample(records, len(records)), rng.randrange(len(records))
        for part, rows in ("-a", shuffled[:cut]), (" b", shuffled[cut:]):
            if rows:
                save(rng, folder, table + part, table, rows, decimal_mark)

    day = validate(ingest(site, DATE))

    for table, records in tables.items():
        expected = frame(INPUT_TABLES[table], records)
        expected = expected.sort_values(list(expected.columns[:2]), ignore_index=True)
        pd.testing.assert_frame_equal(getattr(day, table), expected, check_exact=True)


def random_order_form(rng, can_format):
    """A sheet of orders in a random shape, the lines that it means, and its header's rows."""
    lines = [
        (customer, product, rng.randrange(1, 900))
        for customer in rng.sample(["C1", "C2", "C3", "C4"], 3)
        for product in rng.sample(["FISH", "SHRIMP", "CRAB"], rng.randint(2, 3))
    ]
    rows = rng.choice([[], [["CÔNG TY HẢI SẢN"], ["Đơn đặt hàng"], [""]]])
    in_tonnes, is_two_rows = rng.choice(["", "", "title", "header"]), rng.random() < 0.4
    rows += [["ĐVT: tấn"]] * (in_tonnes == "title")
    foot = rng.choice([[], [["", "Người lập", "Kế toán"], ["", "(Ký, họ tên)"]]])
    meant = {(customer, product, amount * (1000 if in_tonnes else 1)) for customer, product, amount in lines}
    top = len(rows)
    if in_tonnes != "header" and rng.random() < 0.25:
        amounts, products = {line[:2]: line[2] for line in lines}, ["FISH", "SHRIMP", "CRAB"]
        rows.append(["STT", "Mã KH", *products, "Ghi chú"])
        for customer in dict.fromkeys(line[0] for line in lines):
            rows.append(
                [1, customer, *(amounts.get((customer, p), rng.choice(["", "-"])) for p in products), "gấp"]
            )
        return Sheet([*rows, ["", "Tổng cộng", 1, 2, 3], *foot]), meant, {top}

    header = [
        "STT",
        "Mã KH",
        "Mã hàng",
        "SL (tấn)" if in_tonnes == "header" else "SL",
        "Trạng thái",
        "Ngày giao",
        "Ngày đặt",
    ]
    rows += [[*header[:4], "Theo dõi"], [""] * 4 + header[4:]] if is_two_rows else [header]
    sheet, header_rows = Sheet(rows), set(range(top, len(rows)))
    naming, has_subtotals = rng.choice(["each", "once", "heading"]), rng.random() < 0.5
    for customer, group in groupby(lines, key=lambda line: line[0]):
        own = list(group)
        total = sum(line[2] for line in own)
        rows += [[f"Khách hàng: {customer}", "", "", total]] * (naming == "heading")
        for number, (_, product, amount) in enumerate(own):
            name = customer if naming == "each" or (naming == "once" and not number) else ""
            rows.append([1, name, product, amount, "Mới", "04/01/2027", "03/01/2027"])
        unmeant = rng.choice(["blank", "cancelled", "later", *["hidden", "struck"] * can_format, None])
        if unmeant and (naming == "each" or len(own) < 3):
            product = min({"FISH", "SHRIMP", "CRAB"} - {line[1] for line in own}, default="FISH")
            status, due = (
                "Đã hủy" if unmeant == "cancelled" else "Mới",
                f"0{4 + (unmeant == 'later')}/01/2027",
            )
            rows.append([1, name, product, "-" if unmeant == "blank" else 7, status, due, "03/01/2027"])
            if unmeant in ("hidden", "struck"):
                setattr(sheet, unmeant, (*getattr(sheet, unmeant), len(rows) - 1))
            total += 7 * (unmeant != "blank")
            if naming == "heading":
                rows[-len(own) - 2][3] = total
        rows += [["", f"Cộng {customer}", "", total]] * has_subtotals
    rows += foot
    return sheet, meant, header_rows


@pytest.mark.parametrize("seed", range(32))
def test_every_filled_cell_of_an_order_form_is_read_or_in_the_receipt(tmp_path, seed):
    save = [*WORKBOOKS, html, None][seed % 8]
    sheet, meant, header_rows = random_order_form(random.Random(seed), can_format=save is not None)

    orders = files.parsed(
        tmp_path, "orders", save(sheet) if save else files.delimited(sheet.rows), files.KNOWN
    )

    lines = orders.values[["customer_id", "product_id", "quantity"]].itertuples(index=False, name=None)
    assert sorted(lines) == sorted(meant)
    unread = files.omitted(orders)
    columns = {*orders.headers["orders"].values(), *orders.values["product_id"], *unread.pop("COLUMNS")}
    named_rows, read_rows = {row for rows in unread.values() for row in rows}, set(orders.origins["row"])
    assert not named_rows & read_rows
    for r, c, value, *_ in sheet.cells():
        if value not in ("", "-") and r not in header_rows and r + 1 not in named_rows:
            title = [sheet.rows[top][c] for top in sorted(header_rows) if any(sheet.rows[top][c : c + 1])][-1]
            assert r + 1 in read_rows
            assert title == "Mã KH" or any(title in column for column in columns), (r, c)


def damage(rng, content):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 3])):
        at = rng.randrange(len(content) + 1)
        junk = [
            rng.randbytes(1),
            rng.randbytes(9),
            b"",
            b'"',
            b"\n",
            b",",
            b"-",
            b"9" * 30,
            b"e99",
            b"\xff\xfe",
        ]
        patch = rng.choice(junk)
        content[at : at + rng.choice([0, len(patch), len(patch), 7, len(content)])] = patch
    return bytes(content)


def assert_clear(refusal, name):
    lines = str(refusal).splitlines()[1:]
    assert lines
    assert all(line.startswith(name) and line.endswith((".", "?")) and len(line) < 1200 for line in lines), (
        lines
    )


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods", "xlsb", "xml_2003", "html", "utf-8", "utf-16"])
def test_a_damaged_file_is_read_or_clearly_refused(tmp_path, form, capfd):
    rng = random.Random(form)
    rows = [line.strip().split(",") for line in TABLES["arrivals"].strip().splitlines()]
    whole = (
        files.delimited(rows).encode(form) if "utf" in form else getattr(formatted_files, form)(Sheet(rows))
    )
    refusals = []
    for _ in range(30):
        try:
            files.read(tmp_path, "arrivals", damage(rng, whole))
        except InputRefused as refusal:
            refusals.append(refusal)
    assert len(refusals) >= 10
    for refusal in refusals:
        assert_clear(refusal, "- arrivals")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_site_is_read_or_clearly_refused(tmp_path, seed):
    rng = random.Random(seed)
    site = write_site(tmp_path)
    for path in [*sorted(tmp_path.rglob("*.csv")), *[site.settings_file] * (seed % 4 == 0)]:
        path.write_bytes(damage(rng, path.read_bytes()))
    with pytest.raises(InputRefused) as refused:
        validate(ingest(site, DATE), skip_bad_rows=seed % 2 == 0)
    assert_clear(refused.value, ("- master/", "- inbox/", "- crossdock.toml"))
