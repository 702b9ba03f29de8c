"""Step 1: from a day's files, as people save them, to tables of text."""

from tasks.ingest.files import table_files
from tasks.ingest.grid import TYPED, Rows
from tasks.ingest.step import RawDay, ingest, read_tables
from tasks.ingest.text_table import TextTable, map_distinct
from tasks.ingest.zipped import UNCALCULATED

__all__ = [
    "TYPED",
    "UNCALCULATED",
    "RawDay",
    "Rows",
    "TextTable",
    "ingest",
    "map_distinct",
    "read_tables",
    "table_files",
]
