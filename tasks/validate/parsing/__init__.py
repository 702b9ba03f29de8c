"""Parsing of each file's text into typed values."""
