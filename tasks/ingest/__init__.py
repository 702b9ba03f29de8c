"""Step 1: from a day's files, as people save them, to tables of text."""

from tasks.ingest.file_reading import FileReader
from tasks.ingest.files import SUFFIXES, table_files, table_of, waiting_files
from tasks.ingest.grid import Grid, Mask, Rows, column_letters
from tasks.ingest.known_layouts import NOT_READ, KnownLayouts, Layout, readable_columns
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.matrix import DOCK_WORDS
from tasks.ingest.overlay import describe_overlay
from tasks.ingest.reading import Omitted, SheetReading
from tasks.ingest.sheets import read_file
from tasks.ingest.step import RawDay, ingest, read_tables
from tasks.ingest.text_table import Omission, RowMark, TextTable, map_distinct, where

__all__ = [
    "DOCK_WORDS",
    "NOT_READ",
    "SUFFIXES",
    "FileReader",
    "Grid",
    "KnownLayouts",
    "Layout",
    "Mask",
    "Omission",
    "Omitted",
    "RawDay",
    "ReadingContext",
    "RowMark",
    "Rows",
    "SheetReading",
    "TextTable",
    "column_letters",
    "describe_overlay",
    "ingest",
    "map_distinct",
    "read_file",
    "read_tables",
    "readable_columns",
    "table_files",
    "table_of",
    "waiting_files",
    "where",
]
