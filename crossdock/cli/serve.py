"""crossdock serve"""

from contextlib import suppress
from typing import Any

import click

from crossdock.cli.options import site_option
from crossdock.cli.solving import solver_options
from schemas.errors import CrossdockError
from schemas.options import PlanOptions
from schemas.site import Site

NOBODY_TOLD = "Nobody will be told of a failed night: add an address to [notify] urls in crossdock.toml."


@click.command("serve")
@site_option
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    metavar="N",
    default=4200,
    show_default=True,
    help="The UI's port on this machine. Not used with PREFECT_API_URL.",
)
@click.option("--test-notification", is_flag=True, help="Send a test message to every address, and stop.")
@solver_options
def command(site: Site, port: int, test_notification: bool, **flags: Any) -> None:
    """Plan every night on the schedule in crossdock.toml, and take manual runs from the Prefect UI.

    It uses the Prefect server at PREFECT_API_URL, or else starts one that only this machine can reach.
    It runs until Ctrl-C. The solver's options apply to the nightly run.
    """
    from flows.notify import addresses
    from tasks.settings import load_settings

    options, settings = PlanOptions(**flags), load_settings(site)
    if test_notification:
        _send_test(site)
        return

    from flows.server import prefect_server, ui_address
    from flows.serving import nightly_schedule, serve

    schedule = nightly_schedule(settings)
    click.echo("Starting Prefect...")
    with suppress(KeyboardInterrupt), prefect_server(port):

        def greet() -> None:
            click.echo(f"Serving {site.root}\nNightly at `{schedule.cron}`, {schedule.timezone}")
            click.echo(f"Runs and manual triggers: {ui_address()}\nCtrl-C stops.")
            if not addresses(site):
                click.echo(NOBODY_TOLD, err=True)

        serve(site, schedule, options, greet)


def _send_test(site: Site) -> None:
    from flows.notify import addresses, notify

    if not addresses(site):
        raise CrossdockError(NOBODY_TOLD)
    if faults := notify(site, "test", "If a night fails or needs a person, the message will come here."):
        raise CrossdockError("\n".join(faults))
    click.echo("Sent. Check that it arrived.")
