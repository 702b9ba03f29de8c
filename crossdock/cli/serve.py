"""The command `crossdock serve`."""

import signal
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.desk import host_option, port_option
from crossdock.cli.options import absent_site_option
from crossdock.cli.solving import solver_options
from crossdock.cli.terminal import say
from crossdock.desk.address import DeskAddress
from schemas.errors import CrossdockError
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.site import Site

if TYPE_CHECKING:
    from schemas.settings import Settings

NOBODY_TOLD = Phrase(
    "Nobody will be told of a failed night: add an address to [notify] urls in crossdock.toml."
)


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

    from crossdock.desk.background import desk_in_background
    from flows.night.serve import serve
    from flows.notify import contacts

    running = ExitStack()

    def greet(settings: "Settings", address: str) -> None:
        say(
            Phrase(
                "Serving {site}\nNightly at `{cron}`, {timezone}",
                site=site.root,
                cron=settings.nightly.cron,
                timezone=settings.dock.timezone,
            )
        )
        say(Phrase("Runs and manual triggers: {url}\nCtrl-C stops.", url=address))
        if not contacts(site).urls:
            say(NOBODY_TOLD, err=True)
        if not no_desk:
            running.enter_context(desk_in_background(site, options, DeskAddress(desk_host, desk_port), _log))

    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt), running:
            serve(site, options, port, _log, greet)
    finally:
        signal.signal(signal.SIGTERM, before)


def _log(message: Phrase) -> None:
    with suppress(OSError):  # The log may be on the disk that is full.
        say(message)


def _send_test(site: Site) -> None:
    from flows.notify import address_faults, contacts, send_test
    from tasks.settings import load_settings

    mistyped = address_faults(load_settings(site))
    if not contacts(site).urls:
        raise CrossdockError(NOBODY_TOLD)
    if faults := [*mistyped, *send_test(site)]:
        raise CrossdockError(Joined("\n", faults))
    say(Phrase("Sent. Check that it arrived."))
