"""The nightly run: which day it plans, its wait for files, and the watchdog that checks on it."""
