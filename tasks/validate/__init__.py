"""Step 2: from tables of text to a day that can be planned, or to everything that is wrong."""

from tasks.validate.receipt import UNREAD
from tasks.validate.step import Master, read_master, validate

__all__ = ["UNREAD", "Master", "read_master", "validate"]
