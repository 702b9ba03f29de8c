"""Goods that a customer ordered and did not get, which join its orders on the next day that is planned."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.inputs import MASTER_OF, ORDERS
from schemas.other_days import OWED_ORDERS, OWED_PREFIX
from schemas.outputs import EXCEPTIONS
from tasks.actuals import actual_lines
from tasks.names import id_key
from tasks.other_days.earlier_plans import EarlierPlans
from tasks.wording import ExceptionRow, exception, labels


def owed_orders(day: Day, earlier: EarlierPlans) -> pd.DataFrame:
    """List what is owed from the latest earlier plan's day, with ids as today spells them."""
    dates = earlier.dates_before(day.date)[-1:]
    actuals = earlier.actuals(dates[0]) if dates else None
    if not (actuals and actuals.lines["owed"].any() and (plans := earlier.plans(dates))):
        return frame(OWED_ORDERS)
    lines = actual_lines(plans[0], actuals).query("owed_kg > 0")
    for column, master in MASTER_OF.items():
        spelling = {id_key(known): known for known in getattr(day, master)[column]}
        lines[column] = [spelling.get(id_key(given), given) for given in lines[column]]
    return frame(OWED_ORDERS, lines.assign(kg=lines["owed_kg"], owed_from=dates[0].isoformat()))


def with_owed_orders(day: Day, earlier: EarlierPlans) -> Day:
    """Add the owed goods to a day's orders, each with a note, unless the day has them already."""
    if len(day.owed_orders) or (owed := owed_orders(day, earlier)).empty:
        return day
    is_listed = pd.concat(
        [owed[column].isin(getattr(day, master)[column]) for column, master in MASTER_OF.items()], axis=1
    ).all(axis=1)
    added = frame(
        ORDERS, owed.assign(quantity=owed["kg"], order_id=OWED_PREFIX + owed["owed_from"])[is_listed]
    )
    orders = pd.concat([day.orders, added], ignore_index=True).sort_values(list(ORDERS.columns))
    origins = dict(day.origins)
    if "orders" in origins:
        source = pd.DataFrame({"file": added["order_id"], "row": added.index + 1})
        both = pd.concat([origins["orders"], source], ignore_index=True)
        origins["orders"] = both.loc[orders.index].reset_index(drop=True)
    remarks = [*day.remarks.to_dict("records"), *_remarks(day, owed.assign(is_listed=is_listed))]
    return replace(
        day,
        orders=frame(ORDERS, orders),
        origins=origins,
        owed_orders=owed,
        remarks=frame(EXCEPTIONS, remarks),
    )


def _remarks(day: Day, owed: pd.DataFrame) -> Iterator[ExceptionRow]:
    customers, products = labels(day.customers, "customer_id"), labels(day.products, "product_id")
    for line in owed.to_dict("records"):
        customer, product = line["customer_id"], line["product_id"]
        if line["is_listed"]:
            kind, cause, outcome = "note", "owed", Phrase("It is added to today's orders.")
        else:
            kind, cause = "bad_row", "invalid"
            outcome = Phrase("It was left out, as the customer or the product is no longer listed.")
        message = Phrase(
            "{customer} is owed {kg} kg of {product} from {date}. {outcome}",
            customer=customers.get(customer, customer),
            kg=line["kg"],
            product=products.get(product, product),
            date=line["owed_from"],
            outcome=outcome,
        )
        columns = {name: line[name] for name in ("customer_id", "product_id", "kg")}
        yield exception(kind, cause, message, day.settings.dock.language, **columns)
