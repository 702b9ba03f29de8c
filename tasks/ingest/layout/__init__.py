"""Find the table in a sheet of text, among its titles, totals and extra columns."""
