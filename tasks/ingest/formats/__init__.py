"""Readers that turn the bytes of a file into sheets of text, as a person would see them."""
