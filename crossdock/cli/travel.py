"""The command `crossdock travel`."""

from urllib.parse import urlsplit

import click

from crossdock.cli.options import site_option
from crossdock.cli.terminal import console, say, translate
from schemas.i18n import Joined, Phrase
from schemas.site import Site


def _check_url(ctx: click.Context, param: click.Parameter, url: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.query:
            return url
    except ValueError:
        pass
    # not for planners: click says its usage errors in English
    raise click.BadParameter("give the server's address, like http://127.0.0.1:5000")


@click.command("travel")
@click.option("--osrm", "url", required=True, metavar="URL", callback=_check_url, help="Your OSRM server.")
@click.option("--all", "everything", is_flag=True, help="Fetch every leg again, as after a new map.")
@site_option
def command(url: str, everything: bool, site: Site) -> None:
    """Write master/travel.csv from an OSRM server's roads.

    Only legs that are missing, or whose customer has moved, are fetched. The rest stay as they are,
    your own corrections included. The server is sent coordinates and nothing else.
    """
    from rich.progress import Progress

    from tasks.roads import update_travel

    stderr = console(stderr=True)
    with Progress(console=stderr, transient=True, disable=not stderr.is_terminal) as progress:
        bar = progress.add_task(translate(Phrase("Fetching roads")), total=1)
        update = update_travel(
            site, url, everything=everything, on_progress=lambda done: progress.update(bar, completed=done)
        )

    say(
        Phrase(
            "Legs fetched: {fetched}. Kept as they were: {kept}.",
            fetched=update.fetched,
            kept=update.kept - update.repriced,
        )
    )
    if update.repriced:
        say(Phrase("Priced at the new cost_per_km: {count}.", count=update.repriced))
    if update.moved:
        say(Phrase("Moved, so their old legs were dropped: {places}.", places=", ".join(update.moved)))
    if update.backup:
        say(
            Phrase(
                "The table is now {file}. Your own files are kept in {backup}.",
                file=site.master / "travel.csv",
                backup=update.backup,
            )
        )
    if update.troubles:
        click.echo()
        say(Joined("\n  ", [Phrase("Not fetched:"), *update.troubles]))
        say(
            Phrase(
                "Plans estimate a missing leg from coordinates, and cannot drive it without them. "
                "Correct the place, or type its legs into the table."
            )
        )
