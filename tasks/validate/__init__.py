"""Step 2, validation: parse the tables of text into a day that can be planned, or list every fault."""

from tasks.validate.actuals import parse_actuals
from tasks.validate.holds_alone import read_holds
from tasks.validate.master import master_faults
from tasks.validate.parsing.numbers import Numbers
from tasks.validate.preview import SheetPreview, confirm_layouts, lines_in_kg, preview_file, save_layout
from tasks.validate.receipt import LEFT_OUT_AS, UNREAD
from tasks.validate.step import Master, read_master, validate, validate_master_tables
from tasks.validate.table import Table

__all__ = [
    "LEFT_OUT_AS",
    "UNREAD",
    "Master",
    "Numbers",
    "SheetPreview",
    "Table",
    "confirm_layouts",
    "lines_in_kg",
    "master_faults",
    "parse_actuals",
    "preview_file",
    "read_holds",
    "read_master",
    "save_layout",
    "validate",
    "validate_master_tables",
]
