"""Words with a fixed meaning in a cell, in English and Vietnamese. Keys are as `names.id_key` makes them."""

UNITS = dict.fromkeys(("kg", "kgs", "kg.", "kilo", "kilos", "kilogram", "kilograms"), "kg")
UNITS |= dict.fromkeys(("ký", "kí", "ky", "ki", "cân", "kilôgam", "kilogam", "ki-lô-gam"), "kg")
UNITS |= dict.fromkeys(("pack", "packs", "pk", "carton", "cartons", "ctn", "case", "cases"), "pack")
UNITS |= dict.fromkeys(("box", "boxes", "bag", "bags", "bao", "khay", "bịch", "bich"), "pack")
UNITS |= dict.fromkeys(("thùng", "thung", "gói", "goi", "hộp", "hop", "túi", "tui", "kiện", "kien"), "pack")

YES_NO = dict.fromkeys(("yes", "y", "true", "1", "x", "có", "co", "c", "đúng", "dung"), True)
YES_NO |= dict.fromkeys(("no", "n", "false", "0", "không", "khong", "ko", "k", "sai"), False)

SIGNS = {
    "kg": ("kg", "kgs"),
    "money": ("vnd", "vnđ", "đ", "₫", "đồng", "usd", "$", "eur", "€"),
    "pct": ("%",),
    "minutes": ("min", "mins", "minutes", "phút", "phut"),
    "km": ("km",),
    "c": ("°c", "oc", "c", "°"),
    "lat": ("°",),
    "lon": ("°",),
}
"""What may stand beside a number, by the last word of the column's name."""

EXCEL_ERROR = r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|ERROR|FIELD)!|GETTING_DATA|#{2,})|Err:\d+"
