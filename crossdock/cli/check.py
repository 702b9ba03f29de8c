"""crossdock check"""

import datetime as dt
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.options import date_argument, site_option
from crossdock.cli.solving import skip_bad_rows_option
from crossdock.cli.terminal import console
from schemas.i18n import format_number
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
def command(date: dt.date, site: Site, skip_bad_rows: bool) -> None:
    """Check the files for DATE, and show each product's surplus or shortage.

    Every problem is listed at once, with its file, row and remedy. A receipt says what was read
    and what was not. Nothing is solved or written.

    \b
    Example:
      crossdock check 2027-01-04
    """
    from flows.day.check import check_day
    from tasks.validate import UNREAD

    day, supply = check_day(site, date, skip_bad_rows=skip_bad_rows)

    click.secho(f"The files for {date} can be planned.", fg="green", bold=True)
    click.echo(_counts(day, supply))
    if not supply.products.empty:
        _print_products(supply.products)
    click.secho("Receipt", bold=True)
    for line in day.receipt:
        click.echo(f"- {line.render(day.settings.dock.language)}")
    # The receipt has said in full what its notes say in short.
    remarks = [*_held(supply.pallets), *day.remarks["message"][day.remarks["cause"] != UNREAD]]
    if remarks:
        click.secho("\nTo look at", bold=True)
    for remark in remarks[:_REMARKS_SHOWN]:
        click.echo(f"- {remark}")
    if len(remarks) > _REMARKS_SHOWN:
        click.echo(f"- ... and {len(remarks) - _REMARKS_SHOWN:,} more, which exceptions.csv will list.")


def _counts(day: "Day", supply: "Balance") -> str:
    pallets = supply.pallets.drop_duplicates(["pallet_id", "supplier"])
    carried = f" Leftovers of {day.carried_from[0]} are included." if day.carried_from else ""
    return (
        f"Customers: {supply.lines['customer_id'].nunique():,}. Order lines: {len(supply.lines):,}. "
        f"Pallets: {len(pallets):,}. Trucks: {len(day.trucks):,}.{carried}"
    )


def _print_products(products: "pd.DataFrame") -> None:
    from rich import box
    from rich.table import Column, Table

    amounts = products[list(_AMOUNTS)]
    totals = (
        Column(name.replace("_", " "), format_number(amounts[name].sum(), "en"), justify="right")
        for name in _AMOUNTS
    )
    table = Table(Column("product", "total"), *totals, box=box.SIMPLE, show_footer=True)
    for product, row in zip(products["product_id"], amounts.to_numpy(), strict=True):
        table.add_row(product, *(format_number(kg, "en") for kg in row))
    # A narrow window must wrap the lines rather than cut digits off the figures.
    screen = console()
    screen.width = _NEVER_SQUEEZED
    screen.print(table)


def _held(pallets: "pd.DataFrame") -> Iterator[str]:
    for row in pallets[pallets["held"] != ""].to_dict("records"):
        goods = f"{format_number(row['kg'], 'en')} kg of {row['product_id']}"
        yield f"Pallet {row['pallet_id']} is held, with {goods}: {_why_held(row)}."


def _why_held(pallet: dict[Any, Any]) -> str:
    if pallet["held"] == "temperature":
        return f"too warm at {pallet['temperature_c']:g} °C, where the limit is {pallet['warmest_c']:g} °C"
    if pallet["held"] == "expired":
        return f"expired on {pallet['best_before']}"
    reason = f" ({tidy(pallet['hold_reason'])})" if pallet["hold_reason"] else ""
    return f"it matches a row of holds{reason}"
