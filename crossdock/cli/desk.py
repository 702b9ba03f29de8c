"""The command `crossdock desk`."""

from contextlib import suppress
from functools import partial
from typing import Any

import click

from crossdock.cli.options import site_option
from crossdock.cli.solving import solver_options
from crossdock.cli.terminal import say
from crossdock.desk.address import LOOPBACK, PASSWORD_VARIABLE, PORT, DeskAddress, password
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.site import Site

port_option = partial(
    click.option,
    type=click.IntRange(0, 65535),
    metavar="N",
    default=PORT,
    show_default=True,
    help="The desk's port. 0 takes any that is free.",
)
host_option = partial(
    click.option,
    metavar="NAME",
    default=LOOPBACK,
    help=f"Open the desk to others, at this machine's name or address. Needs {PASSWORD_VARIABLE}.",
)


@click.command("desk")
@site_option
@port_option("--port")
@host_option("--host")
@click.option("--open", "opens", is_flag=True, help="Also open it in the browser.")
@solver_options
def command(site: Site, port: int, host: str, opens: bool, **flags: Any) -> None:
    """Serve the planner's pages on this machine, until Ctrl-C.

    Drop a day's files, plan it, change it by hand, report a breakdown, print, and look into the past.
    In an empty folder it starts a new site. The solver's options apply to the plans made there.

    \b
    Example:
      crossdock desk --site binh-dien --open
    """
    options, address = PlanOptions(**flags), DeskAddress(host, port)
    with address.listen() as listener, suppress(KeyboardInterrupt):
        from crossdock.desk.server import serve_desk
        from crossdock.desk.state import Desk

        address = address.at(listener)
        say(Phrase("The desk of {site} is at {url}\nCtrl-C stops.", site=site.root, url=address.url))
        if opens:
            click.launch(address.url)
        serve_desk(Desk(site, options, password=password()), listener, address.names)
