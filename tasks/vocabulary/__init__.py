"""What the words in a cell mean, in English and Vietnamese. Keys are as `names.id_key` makes them."""

import re
import tomllib
from importlib.resources import files
from itertools import product
from typing import Any

TYPED = "\x01"
"""Starts a cell that a workbook held as a fraction or a date, so that its form is not in doubt."""

UNCALCULATED = "#NOT CALCULATED"
EXCEL_ERROR = r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|ERROR|FIELD)!|GETTING_DATA|#{2,})|Err:\d+"

WORDS: dict[str, Any] = tomllib.loads((files(__name__) / "words.toml").read_text("utf-8"))


def listed(text: str) -> list[str]:
    """Split one of the comma-separated lists in words.toml into its entries, with each choice in braces."""
    entries = ([part.split("|") for part in re.split("[{}]", entry)] for entry in text.split(","))
    return [" ".join("".join(choice).split()) for parts in entries for choice in product(*parts)]


YES_NO = dict.fromkeys(
    ("yes", "y", "true", "1", "x", "có", "co", "c", "đúng", "dung", "rồi", "✓", "✔", "☑"), True
)
YES_NO |= dict.fromkeys(("no", "n", "false", "0", "không", "khong", "ko", "k", "sai", "chưa", "☐"), False)

SIGNS = {
    "money": ("vnd", "vnđ", "đ", "₫", "đồng", "usd", "$", "eur", "€"),
    "pct": ("%",),
    "minutes": ("min", "mins", "minutes", "phút", "phut"),
    "km": ("km",),
    "c": ("°c", "° c", "oc", "c", "°", "độ c", "độ", "do c", "deg c", "degc", "deg"),
    "lat": ("°",),
    "lon": ("°",),
}
"""What may stand beside a number, by the last word of the column's name."""
