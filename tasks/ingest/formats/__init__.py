"""From the bytes of a file to its sheets of text, as a person would see them."""
