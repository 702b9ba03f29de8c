"""Find a sheet's shape and header, and with them its layout."""

from schemas.inputs import DAILY_TABLES
from tasks.ingest.grid import Grid
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.cross_tab import unpivot_orders
from tasks.ingest.layout.header_rows import find_header
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.layout.plain import has_only_records, standard_header
from tasks.ingest.layout.rearranged import ListedSheet
from tasks.ingest.layout.repeated_items import list_items


def arrange(grid: Grid, headers: HeaderMatcher, context: ReadingContext) -> ListedSheet:
    """Present a sheet as a list under a header, with the choices of its layout.

    The header is found without those choices, so that making them never changes which layout it is.
    """
    table, standard = headers.table, standard_header(grid, headers)
    is_literal = standard is not None and has_only_records(grid, standard, headers, context)
    header = standard if standard and is_literal else find_header(grid, headers, context)
    if standard and (header.top, header.end) == (standard.top, standard.end):
        return ListedSheet(
            grid, grid, standard, context.layouts.find(table, "standard", header.texts), is_literal
        )
    if table in DAILY_TABLES and (listed := list_items(grid, header, headers, context)):
        return listed
    is_incomplete = table == "orders" and headers.missing_columns(header.texts)
    if is_incomplete and (listed := unpivot_orders(grid, headers, context)):
        return listed
    layout = context.layouts.find(table, "list", header.texts)
    chosen = {place: column for place, (_, column) in enumerate(layout.columns) if column}
    return ListedSheet(grid, grid, header._replace(chosen=chosen), layout)
