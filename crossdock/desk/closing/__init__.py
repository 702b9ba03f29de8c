"""Closing a day from its signed delivery notes: the notes, their boxes, and the rows that they report."""
