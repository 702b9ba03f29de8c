"""Step 1: from a day's files, as people save them, to tables of text."""

from tasks.ingest.files import SUFFIXES, table_files, table_of, waiting_files
from tasks.ingest.grid import Mask, Rows
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.matrix import DOCK_WORDS
from tasks.ingest.overlay import describe_overlay
from tasks.ingest.sheets import read_file
from tasks.ingest.step import RawDay, ingest, read_tables
from tasks.ingest.text_table import Omission, Omitted, RowMark, TextTable, map_distinct, where

__all__ = [
    "DOCK_WORDS",
    "SUFFIXES",
    "Mask",
    "Omission",
    "Omitted",
    "RawDay",
    "ReadingContext",
    "RowMark",
    "Rows",
    "TextTable",
    "describe_overlay",
    "ingest",
    "map_distinct",
    "read_file",
    "read_tables",
    "table_files",
    "table_of",
    "waiting_files",
    "where",
]
