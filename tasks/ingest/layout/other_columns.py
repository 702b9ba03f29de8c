"""Classify the columns that no standard or site header names, by their cells as well as their headers."""

import re
from dataclasses import dataclass, field

import pandas as pd

from schemas.i18n import Phrase
from schemas.inputs import column_names
from tasks.faults import quoted
from tasks.ingest.grid import Grid, Rows, column_letters
from tasks.ingest.layout.column_sniffer import ColumnSniffer
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import STARTS_AS_NUMBER, HeaderRows
from tasks.ingest.layout.headers import HeaderMatcher, is_listed
from tasks.ingest.layout.row_kinds import BLANK_OR_DASH
from tasks.names import mentions
from tasks.vocabulary import TYPED, WORDS, listed
from tasks.vocabulary.status import cancels

_SAMPLE_SIZE = 500
_CRITICAL_COLUMNS = {
    "unit": Phrase("units"),
    "temperature_c": Phrase("temperatures"),
    "best_before": Phrase("expiry dates"),
    "arrives_at": Phrase("arrival times"),
    "lot": Phrase("lots"),
    "delivery_date": Phrase("delivery dates"),
    "status": Phrase("a status"),
    "opening_hours": Phrase("opening hours"),
}
# Of several headers for one of these, the longest is the most exact: `Địa chỉ giao hàng` beside `Địa chỉ`.
_LABELS = ("name", "address", "supplier")
# A column is not looked for where the file has all of those that it would fill.
_FILLS = {"opening_hours": {"earliest", "latest"}, "coordinates": {"lat", "lon"}}


@dataclass
class OtherColumns:
    """What a sheet's remaining columns turned out to be, by their places."""

    read: dict[str, int] = field(default_factory=dict)
    """The place of each column that is known by a synonym."""
    statuses: list[int] = field(default_factory=list)
    """A file may have several, and any of them may cancel a row."""
    remarks: list[int] = field(default_factory=list)
    unread: dict[int, str] = field(default_factory=dict)
    problems: list[Phrase] = field(default_factory=list)
    telling: list[int] = field(default_factory=list)
    """The unread columns that make two rows different, such as a branch but not a row number."""

    def branch_columns(self) -> list[int]:
        """List the unread columns that say which of a customer's branches a row is for."""
        return [
            at for at, title in self.unread.items() if mentions(title, listed(WORDS["names"]["branches"]))
        ]


def classify_columns(
    grid: Grid,
    rows: Rows,
    header_rows: HeaderRows,
    places: dict[str, int],
    headers: HeaderMatcher,
    context: ReadingContext,
) -> OtherColumns:
    """Sort the columns outside `places` into those read by a synonym, statuses, remarks and unread ones.

    An unread column that seems to hold something that could change the plan is a problem.
    """
    found, sniffers, header = OtherColumns(), {}, header_rows.texts
    chosen = {at: column for at, column in header_rows.read.items() if at not in places.values()}
    found.statuses = [at for at, column in chosen.items() if column == "status"]
    found.read = {column: at for at, column in chosen.items() if column != "status" and column not in places}
    lengths = grid.lengths[rows]
    # In a text file, cells beyond the header are a fault of their row.
    for place in range(len(header) if grid.separator else int(lengths.max(initial=0))):
        if place in (*places.values(), *found.read.values(), *found.statuses):
            continue
        texts = pd.Series(grid.take(rows, place).unique())
        if (texts != "").any():
            title = header[place].replace(TYPED, "") if place < len(header) else ""
            found.unread[place] = title or column_letters(place)
            filled = sorted(texts[~texts.str.fullmatch(BLANK_OR_DASH)].tolist())
            sniffers[place] = ColumnSniffer(title, filled[:: len(filled) // _SAMPLE_SIZE + 1], context)
            if is_listed(title, "remarks") and not headers.ignores(title) and any(map(cancels, filled)):
                found.remarks.append(place)
            if not is_listed(title, "harmless") or not any(re.match(STARTS_AS_NUMBER, t) for t in filled):
                found.telling.append(place)

    judged = {
        at: title
        for at, title in found.unread.items()
        if not (headers.ignores(title) or at in header_rows.chosen)
    }
    agreed = {at: title for at, title in judged.items() if sniffers[at].confirms(headers.synonym_of(title))}
    agreed = {at: title for at, title in agreed.items() if at < len(header) and header[at]}
    found.statuses += [at for at, title in agreed.items() if headers.synonym_of(title) == "status"]
    for column, where in headers.synonym_places(agreed).items():
        if column == "status" or _has(column, places | found.read):
            continue
        if column in _LABELS:
            where.sort(key=lambda at: -len(header[at]))
        elif len(where) > 1 and column != "order_id":
            found.problems.append(headers.doubled(column, header, where))
        found.read[column] = where[0]
    for place in judged.keys() - agreed.keys():
        if headers.synonym_of(judged[place]) == "best_before" and sniffers[place].confirms("shelf_life"):
            found.read.setdefault("shelf_life", place)
    for place in *found.read.values(), *found.statuses:
        judged.pop(place, None)
        found.unread.pop(place, None)
    found.telling = [place for place in found.telling if place in found.unread]

    present = places | found.read | dict.fromkeys(["status"] * len(found.statuses), 0)
    sought = [
        name for name in _CRITICAL_COLUMNS if name in column_names(headers.table) and not _has(name, present)
    ]
    for place, title in judged.items():
        if not found.problems and not is_listed(title, "harmless"):
            _check_unknown_column(
                found,
                title,
                sniffers[place],
                sought,
                headers,
                is_named=place < len(header) and bool(header[place]),
            )
    return found


def _check_unknown_column(
    found: OtherColumns,
    title: str,
    sniffer: ColumnSniffer,
    sought: list[str],
    headers: HeaderMatcher,
    *,
    is_named: bool,
) -> None:
    is_remark = is_listed(title, "remarks")
    for column in sought:
        if sniffer.suggests(column) and not (
            is_remark and column in ("status", "lot", "arrives_at", "opening_hours")
        ):
            found.problems.append(
                Phrase(
                    "The column {header} is not known, but seems to hold {what}. {remedy}",
                    header=quoted(title),
                    what=_CRITICAL_COLUMNS[column],
                    remedy=headers.remedy(title, column)
                    if is_named
                    else Phrase("If so, give it the header {column}.", column=column),
                )
            )
            return


def _has(column: str, places: dict[str, int]) -> bool:
    return column in places or _FILLS.get(column, {column}) <= places.keys()
