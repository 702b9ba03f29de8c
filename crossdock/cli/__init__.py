"""The `crossdock` command. A subcommand's module is imported only when it is run."""

import io
import sys
from importlib import import_module

import click

from crossdock.cli.startup import start_quickly
from crossdock.cli.terminal import say, use_language_of
from schemas.errors import InputRefused
from tasks.failures import failure_message

# Listed here so that --help needs none of the modules. Each lives at crossdock.cli.NAME.command.
COMMANDS = {  # not for planners
    "demo": "Write a sample site, plan it and say where to look.",
    "init": "Start an empty site with templates.",
    "desk": "Serve the planner's pages, for the browser.",
    "check": "Check a day's files and show surplus and shortage.",
    "plan": "Plan a day and publish it.",
    "replan": "Plan again in the morning, keeping the trips that have left.",
    "publish": "Publish a draft as the next version.",
    "restore": "Bring an earlier version back, to undo a mistake.",
    "close": "Record what really happened on a day.",
    "backfill": "Plan a range of days.",
    "simulate": "Try out or forecast a range of days, and publish nothing.",
    "show": "Show a published plan.",
    "history": "Answer ready-made questions about past plans.",
    "sql": "Query the history with read-only SQL.",
    "travel": "Write the travel table from an OSRM server.",
    "serve": "Run the nightly schedule and the Prefect UI on this machine.",
    "status": "Say whether the plan that is due is published and whole.",
}


class Commands(click.Group):
    """The group of subcommands. It loads each when asked, and prints a failure without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"crossdock.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        use_language_of(None)
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            say(failure_message(error), err=True)
            ctx.exit(2 if isinstance(error, InputRefused) else 1)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="crossdock", message="crossdock %(version)s")
def cli() -> None:
    """Plan a frozen-food cross-dock's trucks from the day's pallets and orders.

    New here? Run `crossdock demo`.

    Exit status: 0 done, 2 input refused and nothing changed, 1 anything else.
    """


def main() -> None:
    """Run the command line."""
    # Redirected output on Windows defaults to a code page that cannot hold Vietnamese names.
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    start_quickly()
    cli(prog_name="crossdock", windows_expand_args=False)
