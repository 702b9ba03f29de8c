"""From one file to the table in it: open it by its content, and pick the right sheet by its headers."""

from pathlib import Path

from schemas.inputs import INPUT_TABLES
from schemas.settings import Settings
from tasks import limits
from tasks.faults import Fault, Unreadable, quoted
from tasks.ingest.delimited import read_delimited
from tasks.ingest.grid import Grid
from tasks.ingest.headers import Headers
from tasks.ingest.layout import cut_table
from tasks.ingest.matrix import cut_matrix, dock_place, is_matrix
from tasks.ingest.text_table import TextTable
from tasks.ingest.workbooks import is_workbook, read_workbook
from tasks.names import header_key


def read_file(path: Path, file: str, table: str, settings: Settings) -> list[TextTable] | list[Fault]:
    """The file's part of a table, or why it cannot be read. Only travel matrices come several to a file."""
    headers = Headers(table, settings)
    try:
        grids = _open(path, headers)
        fitting = [grid for grid in grids if _fit(grid, headers)]
        if table == "travel" and not fitting and (matrices := list(filter(is_matrix, grids))):
            return [cut_matrix(grid, _label(file, grid, grids), path.name) for grid in matrices]
        grid = _choose(fitting, headers, settings) if fitting else _closest(grids, headers)
        cut = cut_table(grid, _label(file, grid, grids), headers)
    except Unreadable as error:
        return [Fault(file, str(error))]
    return [cut] if isinstance(cut, TextTable) else cut


def _open(path: Path, headers: Headers) -> list[Grid]:
    is_travel = headers.table == "travel"
    limits.check_bytes(path.stat().st_size, limits.TRAVEL_FILE_BYTES if is_travel else limits.FILE_BYTES)
    data = path.read_bytes()
    if is_workbook(data):
        return read_workbook(data)
    return [
        read_delimited(
            data, headers.table, lambda row: headers.fit(row) + (is_travel and dock_place(row) > 0)
        )
    ]


def _fit(grid: Grid, headers: Headers) -> int:
    """How many of the table's columns a sheet has, or 0 if it lacks a needed one."""
    places = headers.places(headers.find(grid)[1])
    return len(places) if places.keys() >= set(headers.needed) else 0


def _choose(fitting: list[Grid], headers: Headers, settings: Settings) -> Grid:
    """Of sheets that all have the headers, the one meant. Taking the first would be a guess."""
    if len(fitting) == 1:
        return fitting[0]
    others = [Headers(table, settings) for table in INPUT_TABLES if table != headers.table]
    for is_meant in (
        lambda grid: header_key(grid.sheet).startswith(headers.table),
        lambda grid: all(_fit(grid, other) <= _fit(grid, headers) for other in others),
        lambda grid: grid.has_cells_below(headers.find(grid)[0]),
    ):
        fitting = list(filter(is_meant, fitting)) or fitting
    if len(fitting) > 1 and fitting[0].has_cells_below(headers.find(fitting[0])[0]):
        raise Unreadable(
            f"The sheets {', '.join(quoted(grid.sheet) for grid in fitting)} all look like {headers.table}. "
            f"Name only the right one '{headers.table}', hide the others, or save each as its own file."
        )
    return fitting[0]


def _closest(grids: list[Grid], headers: Headers) -> Grid:
    """The sheet to complain about when none has the headers."""
    return max(grids, key=lambda grid: (headers.fit(headers.find(grid)[1]), len(grid)), default=Grid.of([]))


def _label(file: str, grid: Grid, grids: list[Grid]) -> str:
    return f"{file} [{grid.sheet}]" if sum(map(bool, grids)) > 1 else file
