"""Checks for duplicate rows and files."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement
from pathlib import PurePosixPath

import pandas as pd

from schemas.i18n import Phrase, Plural
from schemas.inputs import PALLET_KEY, READ_TABLES
from tasks.faults import Fault, some_of
from tasks.file_names import is_addition
from tasks.names import id_key, plain_words, unaccented
from tasks.validate.checks.schema import duplicate_rows
from tasks.validate.table import Table
from tasks.vocabulary import WORDS, listed

_VERSION_MARK = re.compile(
    r" ?\(\d+\)| ?\([^)]*(conflict|xung dot).*|[ .]sync conflict.*"
    r"| (desktop|laptop) \w+| ?(v|ver|version) ?\d+\b"
    rf"| ({'|'.join(map(unaccented, listed(WORDS['names']['versions'])))}) ?\d*\b"
)
_LINE_COLUMNS = ["customer_id", "pallet_id", "product_id"]
_FEWEST_COPIED_ROWS = 3
_FILL_IN_SUPPLIER = Phrase(" If they are two suppliers' pallets, fill in supplier.")


def check_keys(table: Table) -> None:
    """Flag the rows that repeat the schema's unique key.

    Of exact repeats the first row stands. Of rows that differ, none can be trusted.
    """
    if key := READ_TABLES[table.name].unique:
        _flag_repeats(table, list(key), table.valid_values(*key).dropna())


def check_pallet_keys(arrivals: Table) -> None:
    """Flag the duplicate rows of arrivals.

    Two suppliers may both have a pallet 1, but a row that names no supplier could be either's.
    """
    goods = [column for column in PALLET_KEY if column != "supplier"]
    keys = arrivals.valid_values(*PALLET_KEY).dropna()
    keys = keys[keys.duplicated(goods, keep=False)]
    keys = keys.assign(supplier=keys["supplier"].map(plain_words))
    unnamed = (keys["supplier"] == "").groupby([keys[column] for column in goods]).transform("any")
    _flag_repeats(arrivals, goods, keys.loc[unnamed, goods], _FILL_IN_SUPPLIER)
    _flag_repeats(arrivals, PALLET_KEY, keys[~unnamed])


def check_pallets_without_supplier(arrivals: Table) -> None:
    """Flag the same goods listed once with a supplier and once without, unless their lots differ.

    The barer listing often lacks the lot too, or is on a sheet whose name would pass for a supplier.
    """
    goods = ["pallet_id", "product_id", "quantity"]
    rows = arrivals.valid_values(*goods, "lot", "supplier").dropna()
    rows = rows[rows.duplicated(goods, keep=False)]
    groups = [rows[column] for column in goods]
    is_mixed = (rows["supplier"] == "").groupby(groups).transform("nunique") > 1
    has_one_lot = rows["lot"].mask(rows["lot"] == "").groupby(groups).transform("nunique") <= 1
    _flag_repeats(arrivals, goods, rows.loc[is_mixed & has_one_lot, goods], _FILL_IN_SUPPLIER)


def check_resent_orders(orders: Table) -> None:
    """Flag an order's line that is in two files: it is a correction sent beside the original."""
    key = ["order_id", "customer_id", "product_id"]
    numbered = orders.valid_values(*key).dropna().query("order_id != ''")
    files = orders.origins["file"].loc[numbered.index].groupby([numbered[column] for column in key])
    _flag_repeats(orders, key, numbered[files.transform("nunique") > 1])


def check_copied_files(table: Table) -> None:
    """Refuse a file that mostly repeats another, since its rows would otherwise count twice."""
    if len(table.headers) < 2:
        return
    # The sheets of one workbook may have the suppliers' names for their only difference.
    has_sheets = "sender" in table.cells and any(file.endswith("]") for file in table.headers)
    columns = [name for name in table.values.columns if not (has_sheets and name == "supplier")]
    is_any, is_negative = pd.Series(True, table.values.index), table.values["quantity"] < 0
    same_rows = _shared_row_counts(table, columns, is_any)
    # A file of negative lines is meant to stand beside the one that it corrects.
    same_lines = _shared_row_counts(
        table, [name for name in _LINE_COLUMNS if name in table.values], ~is_negative
    )
    sizes = {file: same_rows[file, file] for file in table.headers}
    for first, second in sorted({*same_lines, *same_rows}):
        if first == second or _both_count(first, second):
            continue
        count, fewest = same_rows[first, second], min(sizes[first], sizes[second])
        is_most = 2 * count > fewest >= _FEWEST_COPIED_ROWS
        lines = min(same_lines[first, first], same_lines[second, second])
        is_version = _is_version(first, second) and (count or 2 * same_lines[first, second] >= lines)
        if count == max(sizes[first], sizes[second]) or is_most or is_version:
            problem = Phrase(
                "This repeats the rows of {file}, or most of them, so one seems to be a copy or a "
                "correction. Keep only the right one, with any new rows in it.",
                file=first,
            )
            table.file_faults.append(Fault(second, problem))


def overlapping_files(orders: Table) -> Iterator[Phrase]:
    """Name each two files that order the same lines, unless order numbers or branches tell them apart."""
    if len(orders.headers) < 2:
        return
    line, marks = ["customer_id", "product_id"], ["order_id", "branch"]
    rows = orders.values.assign(
        file=orders.origins["file"].astype(str), branch=orders.cells.get("branch", "")
    )
    rows = rows[(rows["quantity"] > 0) & ~rows.index.isin(list(orders.row_faults))]
    rows = rows[["file", *line, *marks]].drop_duplicates()
    rows = rows[rows.groupby(line)["file"].transform("nunique") > 1]
    pairs = rows.merge(rows, on=line, suffixes=("", "_2")).query("file < file_2")
    for mark in marks:
        one, other = pairs[mark], pairs[f"{mark}_2"]
        pairs = pairs[(one == other) | (one == "") | (other == "")]
    for (first, second), shared in pairs.drop_duplicates(["file", "file_2", *line]).groupby(
        ["file", "file_2"]
    ):
        if not _both_count(str(first), str(second)):
            yield Plural(
                "{first} and {second} both order {lines}, and the two were added up. If one file is a "
                "correction, remove the other. If both count, end the name of one with (+1).",
                "{first} and {second} both order {lines}, and these {count} lines were added up. If one file "
                "is a correction, remove the other. If both count, end the name of one with (+1).",
                len(shared),
                first=first,
                second=second,
                lines=some_of((shared["customer_id"] + " " + shared["product_id"]).tolist()),
            )


def check_pasted_blocks(orders: Table) -> None:
    """Refuse a run of rows, or half a file, that was pasted twice. Two equal rows alone may be two orders."""
    suspects = orders.values[orders.values.duplicated(["quantity", "customer_id", "product_id"], keep=False)]
    suspects = suspects[~suspects.index.isin(list(orders.row_faults))]
    if len(suspects) < 4:
        return
    suspects = suspects.join(orders.cells.filter(items=["unread", "branch"]))
    hashes = pd.util.hash_pandas_object(suspects, index=False)
    files = orders.origins["file"].astype("category")
    sizes = files.value_counts()
    for file, rows in hashes.groupby(files.loc[hashes.index]):
        positions = rows.index.to_series()
        gaps = (positions - positions.groupby(rows).shift()).dropna()
        # Within a run, one row may have been corrected.
        pasted = gaps.index.to_series().groupby(gaps).diff(_FEWEST_COPIED_ROWS - 1) <= _FEWEST_COPIED_ROWS
        runs = gaps[gaps.isin(gaps[pasted & (gaps > 1)])]
        is_doubled = rows[gaps.index].nunique() > 1 and 3 * len(gaps) >= sizes[str(file)]
        if len(again := gaps if is_doubled else runs):
            first = orders.origins["row"].iat[int(again.index[0] - again.iloc[0])]
            problem = Phrase(
                "These rows repeat those from row {row}, so they seem to have been pasted twice. Delete "
                "one set, or give each order its own order_id.",
                row=str(first),
            )
            orders.flag_unskippable(again.index.to_numpy(), "", problem)


def _shared_row_counts(
    table: Table, columns: list[str], chosen: "pd.Series[bool]"
) -> Counter[tuple[str, str]]:
    """Count, for each two files, the shorter name first, the distinct rows that both have."""
    rows = table.values[columns].join(table.cells.filter(items=["branch"]))
    hashes = pd.util.hash_pandas_object(rows[chosen], index=False)
    contents = {str(file): frozenset(rows) for file, rows in hashes.groupby(table.origins["file"])}
    holders = defaultdict(list)
    for file in sorted(contents, key=lambda file: (len(file), file)):
        for row in contents[file]:
            holders[row].append(file)
    return Counter(pair for files in holders.values() for pair in combinations_with_replacement(files, 2))


def _both_count(first: str, second: str) -> bool:
    """Whether a person has marked one of two files as an addition. A copy of a marked file is none."""
    return (is_addition(first) or is_addition(second)) and not _is_version(first, second)


def _is_version(first: str, second: str) -> bool:
    """Whether the names differ only by a mark such as `v2`, `(1)` or a sync conflict's, or by their type."""
    names = [
        re.sub(r"[\s_-]+", " ", unaccented(id_key(PurePosixPath(file).stem))) for file in (first, second)
    ]
    return "[" not in first + second and len({_VERSION_MARK.sub("", name).strip() for name in names}) == 1


def _flag_repeats(table: Table, key: list[str], keys: pd.DataFrame, hint: Phrase | str = "") -> None:
    repeats = duplicate_rows(keys)
    if repeats.empty:
        return
    groups = [repeats[column] for column in key]
    positions = repeats.index.to_series()
    first, last = (positions.groupby(groups).transform(end) for end in ("min", "max"))
    other = first.where(first != positions, last)
    contents = pd.util.hash_pandas_object(table.values.loc[repeats.index], index=False)
    bad = (first != positions) | (contents.groupby(groups).transform("nunique") > 1)

    def problem(position: int) -> Phrase:
        file, row = table.origins.iloc[other[position]]
        return Phrase(
            "This is a duplicate: {file}, row {row} has the same {key}. Keep only one of the two rows.{hint}",
            hint=hint,
            file=file,
            row=str(row),
            key=", ".join(key),
        )

    table.flag(bad.reindex(table.values.index, fill_value=False), key[0], problem)
