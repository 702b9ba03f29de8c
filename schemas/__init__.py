"""Each table, the settings and the records that pass between steps, defined once."""
