"""Checks of the parsed tables, each by itself and against the others."""
