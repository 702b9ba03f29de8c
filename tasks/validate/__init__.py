"""Step 2: from tables of text to a day that can be planned, or to everything that is wrong."""

from tasks.validate.step import Master, read_master, validate

__all__ = ["Master", "read_master", "validate"]
