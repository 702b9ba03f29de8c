"""The command `crossdock status`."""

import click

from crossdock.cli.options import absent_site_option
from crossdock.cli.terminal import say
from schemas.site import Site


@click.command("status")
@absent_site_option
@click.option("--notify", is_flag=True, help="Also tell the [notify] addresses, once, if it is not.")
def command(site: Site, notify: bool) -> None:
    """Say whether the plan that is due can be loaded from: exit status 0 if so, else 1.

    It must be published, whole and not stale, load nothing that is on hold, and be made from the day's
    present files. A night's plan is due once its wait for files and its time to plan are over.
    Until it is due or published, the answer is about the night before.
    Prefect is not asked, and the site is not changed.

    \b
    Example, for a scheduler to run every ten minutes:
      crossdock status --site /srv/dock --notify
    """
    from flows.night.status import status
    from tasks.clock import Clock

    answer = status(site, Clock().now(), tell=notify)
    say(answer.words)
    if not answer.is_good:
        raise click.exceptions.Exit(1)
