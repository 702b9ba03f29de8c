"""From files as people save them to tables of text, and from text to values."""
