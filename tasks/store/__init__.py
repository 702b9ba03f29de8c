"""Where published versions are kept.

A version exists from the moment its record is renamed into the journal. The day's folder and
history.duckdb are copies, which any later run can bring up to date, and the database can in turn
refill the journal. So there is one commit point, and no crash needs a recovery of its own.
"""
