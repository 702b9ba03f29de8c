"""Parse and check the rows that report what happened on a planned day."""

from schemas.day import Day
from schemas.i18n import Phrase
from schemas.inputs import GOODS
from tasks.ingest import TextTable, map_distinct
from tasks.names import plain_words
from tasks.validate.checks import ids
from tasks.validate.checks.schema import check_schema
from tasks.validate.parsing.assemble import assemble
from tasks.validate.table import Table
from tasks.vocabulary import WORDS, listed


def parse_actuals(texts: list[TextTable], day: Day) -> Table:
    """Parse reported rows, spell their ids as the day does, and flag each cell that is wrong in itself."""
    table = assemble("actuals", texts, day.settings, day.date)
    meanings = {plain_words(word): goods for goods in GOODS for word in listed(WORDS["goods"][goods])}
    goods = map_distinct(table.values["goods"], lambda word: meanings.get(plain_words(word), word), "str")
    table.values["goods"] = goods
    problem = Phrase("Write returned (to the dock), lost (spoilt or damaged) or missing (it never came).")
    table.flag(~goods.isin([*GOODS, ""]), "goods", problem)
    check_schema(table)
    masters = {
        "customer_id": "customers",
        "product_id": "products",
        "truck_id": "trucks",
        "lot": "arrivals",
        "pallet_id": "arrivals",
    }
    for column, master in masters.items():
        known = sorted(set(getattr(day, master)[column]) - {""})
        ids.flag_unknown(table, column, ids.respell(table, column, known), known, master)
    return table
