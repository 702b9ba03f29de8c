"""Rows and files that are there twice."""

import re
from collections import Counter, defaultdict
from itertools import combinations
from pathlib import PurePosixPath

import pandas as pd

from schemas.inputs import INPUT_TABLES, PALLET_KEY
from tasks.faults import Fault
from tasks.language import Phrase
from tasks.names import id_key
from tasks.validate.table import Table

_COPY_MARK = re.compile(r"[ _-]*(\(\d+\)|copy|bản sao|sao chép)")
_ROWS_THAT_ARE_NO_ACCIDENT = 3


def check_keys(table: Table) -> None:
    """An exact repeat is bad, and the first row stands. Of rows that differ, none can be trusted."""
    if key := INPUT_TABLES[table.name].unique:
        _flag_repeats(table, list(key), table.sound(*key).dropna())


def check_pallet_keys(arrivals: Table) -> None:
    """Two suppliers may both have a pallet 1, but a row that names no supplier could be either's."""
    goods = [column for column in PALLET_KEY if column != "supplier"]
    keys = arrivals.sound(*PALLET_KEY).dropna()
    keys = keys[keys.duplicated(goods, keep=False)]
    unnamed = (keys["supplier"] == "").groupby([keys[column] for column in goods]).transform("any")
    _flag_repeats(arrivals, goods, keys[unnamed])
    _flag_repeats(arrivals, PALLET_KEY, keys.assign(supplier=keys["supplier"].map(id_key))[~unnamed])


def check_resent_orders(orders: Table) -> None:
    """Lines add up, but one order's line in two files is a correction sent beside the original."""
    key = ["order_id", "customer_id", "product_id"]
    numbered = orders.sound(*key).dropna().query("order_id != ''")
    files = orders.origins["file"].loc[numbered.index].groupby([numbered[column] for column in key])
    _flag_repeats(orders, key, numbered[files.transform("nunique") > 1])


def check_copied_files(table: Table) -> None:
    """The same rows in two files, whatever their format and order. Orders would double in silence."""
    if len(table.headers) < 2:
        return
    hashes = pd.util.hash_pandas_object(table.values, index=False)
    contents = {str(file): frozenset(rows) for file, rows in hashes.groupby(table.origins["file"])}
    holders = defaultdict(list)
    for file in sorted(contents, key=lambda file: (len(file), file)):
        for row in contents[file]:
            holders[row].append(file)
    shared = Counter(pair for files in holders.values() for pair in combinations(files, 2))
    for (first, second), count in shared.items():
        sizes = len(contents[first]), len(contents[second])
        is_part = count == min(sizes) >= _ROWS_THAT_ARE_NO_ACCIDENT
        if count == max(sizes) or is_part or _original_name(first) == _original_name(second):
            problem = (
                f"This repeats the rows of {first}, so one seems to be a copy. Remove one of the two files."
            )
            table.file_faults.append(Fault(second, problem))


def _original_name(file: str) -> str:
    return _COPY_MARK.sub("", PurePosixPath(file.lower()).stem)


def _flag_repeats(table: Table, key: list[str], keys: pd.DataFrame) -> None:
    twins = keys[keys.duplicated(keep=False)]
    if twins.empty:
        return
    groups = [twins[column] for column in key]
    positions = twins.index.to_series()
    first, last = (positions.groupby(groups).transform(end) for end in ("min", "max"))
    other = first.where(first != positions, last)
    contents = pd.util.hash_pandas_object(table.values.loc[twins.index], index=False)
    bad = (first != positions) | (contents.groupby(groups).transform("nunique") > 1)

    def problem(position: int) -> Phrase:
        file, row = table.origins.iloc[other[position]]
        return Phrase(
            "This is a duplicate: {file}, row {row} has the same {key}. Keep only one of the two rows.",
            file=file,
            row=str(row),
            key=", ".join(key),
        )

    table.flag(bad.reindex(table.values.index, fill_value=False), key[0], problem)
