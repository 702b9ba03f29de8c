"""The command `crossdock check`."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.options import date_argument, site_option
from crossdock.cli.solving import skip_bad_rows_option
from crossdock.cli.terminal import console, language, say
from schemas.i18n import (
    Joined,
    Phrase,
    decode_phrase,
    format_number,
)
from schemas.site import Site
from tasks.names import tidy

if TYPE_CHECKING:
    import pandas as pd

    from schemas.day import Balance, Day

_AMOUNTS = ("received_kg", "held_kg", "ordered_kg", "surplus_kg", "shortage_kg")
_REMARKS_SHOWN = 20
_NEVER_SQUEEZED = 1000


@click.command("check")
@date_argument
@site_option
@skip_bad_rows_option
@click.option(
    "--confirm",
    is_flag=True,
    help="Remember the layouts of the day's files as they were read, so that they are not asked about again.",
)
def command(date: dt.date, site: Site, skip_bad_rows: bool, confirm: bool) -> None:
    """Check the files for DATE, and show each product's surplus or shortage.

    Every problem is listed at once, with its file, row and remedy. A receipt says what was read
    and what was not. Nothing is solved, and only --confirm writes anything.

    \b
    Example:
      crossdock check 2027-01-04
    """
    from flows.day.check import check_day
    from tasks.explain import why_no_delivery
    from tasks.validate import UNREAD, confirm_layouts

    day, supply = check_day(site, date, skip_bad_rows=skip_bad_rows)
    confirmed = confirm_layouts(site, date) if confirm else []
    if confirmed:
        day, supply = check_day(site, date, skip_bad_rows=skip_bad_rows)

    if why := why_no_delivery(day, supply):
        say(Phrase("Nothing can be delivered on {date}. {why}", date=date, why=why), fg="yellow", bold=True)
    else:
        say(Phrase("The files for {date} can be planned.", date=date), fg="green", bold=True)
    say(_counts(day, supply))
    if not supply.products.empty:
        _print_products(supply.products)
    say(Phrase("Receipt"), bold=True)
    _print_list(day.receipt)
    if confirm and not confirmed:
        say(Phrase("There was no layout to confirm."))
    for file, kept in confirmed:
        say(
            Phrase(
                "The layout of {file} is confirmed, and kept in {kept}.", file=file, kept=site.label(kept)
            ),
            fg="green",
        )
    is_unconfirmed = day.remarks["kind"] == "unconfirmed"
    if is_unconfirmed.any():
        click.echo()
        say(Phrase("To be confirmed"), fg="yellow", bold=True)
        _print_list(map(decode_phrase, day.remarks["message_phrase"][is_unconfirmed]))
    # The receipt has said in full what its notes say in short.
    others = day.remarks[~is_unconfirmed & (day.remarks["cause"] != UNREAD)]
    remarks = [*_held(supply.pallets), *map(decode_phrase, others["message_phrase"])]
    if remarks:
        click.echo()
        say(Phrase("To look at"), bold=True)
    if (more := len(remarks) - _REMARKS_SHOWN) > 0:
        remarks[_REMARKS_SHOWN:] = [
            Phrase("... and {count} more, which exceptions.csv will list.", count=more)
        ]
    _print_list(remarks)


def _print_list(lines: Iterable[Phrase]) -> None:
    for line in lines:
        say(Joined(" ", ["-", line]))


def _counts(day: "Day", supply: "Balance") -> Phrase:
    counts = Phrase(
        "Customers: {customers}. Order lines: {lines}. Pallets: {pallets}. Trucks: {trucks}.",
        customers=supply.lines["customer_id"].nunique(),
        lines=len(supply.lines),
        pallets=len(supply.pallets.drop_duplicates(["pallet_id", "supplier"])),
        trucks=len(day.trucks),
    )
    carried = (
        Phrase("Leftovers of {date} are included.", date=day.carried_from[0]) if day.carried_from else ""
    )
    return Joined(" ", [counts, carried])


def _print_products(products: "pd.DataFrame") -> None:
    from rich import box
    from rich.table import Column, Table

    amounts = products[list(_AMOUNTS)]
    totals = (
        Column(name.replace("_", " "), format_number(amounts[name].sum(), language()), justify="right")
        for name in _AMOUNTS
    )
    table = Table(Column("product", "total"), *totals, box=box.SIMPLE, show_footer=True)
    for product, row in zip(products["product_id"], amounts.to_numpy(), strict=True):
        table.add_row(product, *(format_number(kg, language()) for kg in row))
    # A narrow window must wrap the lines rather than cut digits off the figures.
    screen = console()
    screen.width = _NEVER_SQUEEZED
    screen.print(table)


def _held(pallets: "pd.DataFrame") -> Iterator[Phrase]:
    for row in pallets[pallets["held"] != ""].to_dict("records"):
        yield Phrase(
            "Pallet {pallet} is held, with {kg} kg of {product}: {why}.",
            pallet=row["pallet_id"],
            kg=row["kg"],
            product=row["product_id"],
            why=_why_held(row),
        )


def _why_held(pallet: dict[Any, Any]) -> Phrase:
    if pallet["held"] == "temperature":
        return Phrase(
            "too warm at {degrees} °C, where the limit is {limit} °C",
            degrees=pallet["temperature_c"],
            limit=pallet["warmest_c"],
        )
    if pallet["held"] == "expired":
        return Phrase("expired on {date}", date=pallet["best_before"])
    reason = f"({tidy(pallet['hold_reason'])})" if pallet["hold_reason"] else ""
    return Joined(" ", [Phrase("it matches a row of holds"), reason])
