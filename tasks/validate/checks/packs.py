"""Checks of quantities against the products' pack weights."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from schemas.i18n import Phrase
from schemas.inputs import MOST_KG_A_ROW
from tasks.faults import some_of
from tasks.ingest import map_distinct, where
from tasks.names import id_key
from tasks.validate.parsing.units import kg_in
from tasks.validate.table import Table
from tasks.vocabulary.units import PACK_KINDS

_HALF_A_GRAM = 0.0005


def check_pack_weights(products: Table) -> None:
    """Flag the pack weights that are not whole grams."""
    grams = products.values["pack_kg"] * 1000
    products.flag(
        (grams - grams.round()).abs() > 1e-6, "pack_kg", Phrase("Round this to the gram: three decimals.")
    )


def pack_weights(products: Table) -> "pd.Series[float]":
    """Return each product's pack_kg, by product id."""
    weights = products.valid_values("product_id", "pack_kg").dropna(subset="product_id")
    return weights.drop_duplicates("product_id").set_index("product_id")["pack_kg"]


def check_packs(table: Table, pack_kg_of: "pd.Series[float]") -> None:
    """Flag the quantities that do not fit their product's packs.

    An order in kg may be any weight, but a pallet or a pin holds whole packs.
    """
    rows = table.valid_values("product_id", "quantity", "unit")
    in_packs = rows["unit"] == "pack"
    if table.name == "orders" and not in_packs.any():
        return
    quantity, pack_kg = rows["quantity"], rows["product_id"].map(pack_kg_of).astype(float)

    table.flag(
        in_packs & rows["product_id"].isin(pack_kg_of.index) & pack_kg.isna(),
        "unit",
        Phrase("This product has no pack_kg. Give the quantity in kg, or add pack_kg in products."),
    )
    table.flag(
        in_packs & (_remainder(quantity, 1.0) > 1e-9),
        "quantity",
        Phrase("This is a fraction of a pack, and packs are never opened. Write a whole number of packs."),
    )
    table.flag(
        in_packs & (quantity * pack_kg > MOST_KG_A_ROW),
        "quantity",
        Phrase("These packs weigh more than {most} kg. Check the quantity and the unit.", most=MOST_KG_A_ROW),
    )
    opens_a_pack = ~in_packs & (_remainder(quantity, pack_kg) > _HALF_A_GRAM)
    if table.name == "pins":
        table.flag(
            opens_a_pack,
            "quantity",
            lambda position: Phrase(
                "This is not a whole number of {pack_kg} kg packs, and packs are never opened. "
                "Pin whole packs.",
                pack_kg=pack_kg.iat[position],
            ),
        )
    if table.name == "arrivals":
        table.flag(
            opens_a_pack,
            "quantity",
            lambda position: Phrase(
                "This is not a whole number of {pack_kg} kg packs. Give the count of packs with unit pack, "
                "and the weighed amount in net_kg.",
                pack_kg=pack_kg.iat[position],
            ),
        )


def check_units_written_once(table: Table, pack_kg_of: "pd.Series[float]") -> None:
    """Flag blank units where the unit above seems meant for them too. Otherwise a blank means kg."""
    is_blank = (table.cells["unit"] == "").to_numpy()
    if is_blank.all() or not is_blank.any():
        return
    words = map_distinct(table.cells["unit"], id_key, "str")
    for _, units in words.groupby(table.origins["file"].to_numpy()):
        rows, blank = table.values.loc[units.index], units == ""
        above = units.mask(blank).ffill().fillna("kg")
        is_unclear = blank & ((kg_in(above) != 1) | above.isin(list(PACK_KINDS)))
        is_loose = rows["product_id"].map(pack_kg_of).isna() & above.isin(list(PACK_KINDS))
        owners = rows["customer_id" if "customer_id" in rows else "pallet_id"]
        starts = owners != owners.shift()
        # Writing it again for each customer or pallet is still writing it once.
        may_repeat = starts & bool((~blank[starts]).all())
        is_repeated = (~blank & (units == above.shift()) & ~may_repeat).any()
        if not blank.iloc[0] and not is_repeated and not (is_unclear & is_loose).any():
            table.flag(
                is_unclear.reindex(words.index, fill_value=False),
                "unit",
                Phrase("This is blank, which means kg, but the unit above is another. Write it on each row."),
            )


def check_pieces(orders: Table, arrivals: Table) -> None:
    """Flag a count of pieces where the product is also counted in cartons or the like."""
    boxed = [product for product, kinds in _pack_words(orders, arrivals).items() if kinds.keys() - {"piece"}]
    for table in (orders, arrivals) if boxed else ():
        table.flag(
            table.values["product_id"].isin(boxed)
            & where(table.cells["unit"], lambda word: PACK_KINDS.get(id_key(word)) == "piece"),
            "unit",
            Phrase(
                "This product is also counted in larger packs, so one piece has no known weight. Give the "
                "quantity in kg or in those packs."
            ),
        )


def note_mixed_packs(orders: Table, arrivals: Table) -> Iterator[Phrase]:
    """Note the products counted in pieces, or in two kinds of pack, with one pack_kg for all."""
    words = _pack_words(orders, arrivals)
    if pieces := [f"{product} ({kinds['piece']})" for product, kinds in words.items() if "piece" in kinds]:
        yield Phrase("These are counted in pieces, each taken as one pack_kg: {ids}.", ids=some_of(pieces))
    mixed = [
        f"{product} ({', '.join(sorted(kinds.values()))})"
        for product, kinds in words.items()
        if len(kinds) > 1
    ]
    if mixed:
        yield Phrase(
            "These are counted in different packs, each taken as one pack_kg: {ids}.", ids=some_of(mixed)
        )


def _pack_words(*tables: Table) -> dict[str, dict[str, str]]:
    """Return, by product, a word for each kind of pack that it is counted in."""
    words: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for table in tables:
        packed = table.values["unit"] == "pack"
        pairs = pd.DataFrame({"id": table.values["product_id"][packed], "word": table.cells["unit"][packed]})
        for product, word in sorted(pairs.dropna().drop_duplicates().to_numpy().tolist()):
            if (kind := PACK_KINDS.get(id_key(word), "pack")) != "pack":
                words[product].setdefault(kind, id_key(word))
    return words


def _remainder(amount: "pd.Series[float]", step: "pd.Series[float] | float") -> "pd.Series[float]":
    return (amount - (amount / step).round() * step).abs()
