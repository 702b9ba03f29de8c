"""From a sheet of text to the table in it, among its titles, totals and extra columns."""
