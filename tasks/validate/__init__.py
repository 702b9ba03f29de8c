"""Step 2, validation: parse the tables of text into a day that can be planned, or list every fault."""

from tasks.validate.actuals import parse_actuals
from tasks.validate.holds_alone import read_holds
from tasks.validate.master import master_faults
from tasks.validate.receipt import UNREAD
from tasks.validate.step import Master, read_master, validate, validate_master_tables
from tasks.validate.table import Table

__all__ = [
    "UNREAD",
    "Master",
    "Table",
    "master_faults",
    "parse_actuals",
    "read_holds",
    "read_master",
    "validate",
    "validate_master_tables",
]
