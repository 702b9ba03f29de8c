"""crossdock serve"""

import signal
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.desk import host_option, port_option
from crossdock.cli.options import absent_site_option
from crossdock.cli.solving import solver_options
from crossdock.desk.address import DeskAddress
from schemas.errors import CrossdockError
from schemas.options import PlanOptions
from schemas.site import Site

if TYPE_CHECKING:
    from schemas.settings import Settings

NOBODY_TOLD = "Nobody will be told of a failed night: add an address to [notify] urls in crossdock.toml."


@click.command("serve")
@absent_site_option
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    metavar="N",
    default=4200,
    show_default=True,
    help="The UI's port on this machine. Not used with PREFECT_API_URL.",
)
@port_option("--desk-port")
@host_option("--desk-host")
@click.option("--no-desk", is_flag=True, help="Do not serve the planner's pages.")
@click.option("--test-notification", is_flag=True, help="Send a test message to every address, and stop.")
@solver_options
def command(
    site: Site,
    port: int,
    desk_port: int,
    desk_host: str,
    no_desk: bool,
    test_notification: bool,
    **flags: Any,
) -> None:
    """Plan every night on the schedule in crossdock.toml, and serve the planner's desk and the Prefect UI.

    It uses the Prefect server at PREFECT_API_URL, or else starts one that only this machine can reach.
    If Prefect does not plan a night in time, it is planned directly and people are told.
    It runs until Ctrl-C. The solver's options apply to the nightly run and to the desk.
    """
    options = PlanOptions(**flags)
    if test_notification:
        _send_test(site)
        return

    from crossdock.desk.beside import desk_beside
    from flows.night.serve import serve
    from flows.notify import contacts

    running = ExitStack()

    def greet(settings: "Settings", address: str) -> None:
        click.echo(f"Serving {site.root}\nNightly at `{settings.nightly.cron}`, {settings.dock.timezone}")
        click.echo(f"Runs and manual triggers: {address}\nCtrl-C stops.")
        if not contacts(site).urls:
            click.echo(NOBODY_TOLD, err=True)
        if not no_desk:
            running.enter_context(desk_beside(site, options, DeskAddress(desk_host, desk_port), _log))

    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt), running:
            serve(site, options, port, _log, greet)
    finally:
        signal.signal(signal.SIGTERM, before)


def _log(words: str) -> None:
    with suppress(OSError):  # The log may be on the disk that is full.
        click.echo(words)


def _send_test(site: Site) -> None:
    from flows.notify import address_faults, contacts, send_test
    from tasks.settings import load_settings

    mistyped = address_faults(load_settings(site))
    if not contacts(site).urls:
        raise CrossdockError(NOBODY_TOLD)
    if faults := [*mistyped, *send_test(site)]:
        raise CrossdockError("\n".join(map(str, faults)))
    click.echo("Sent. Check that it arrived.")
