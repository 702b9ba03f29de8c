"""The steps of planning a day, as plain functions."""
