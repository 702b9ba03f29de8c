"""Where the command line was first released. Installed scripts and scheduled jobs still start it here."""

from crossdock.cli import cli, main

__all__ = ["cli", "main"]

if __name__ == "__main__":
    main()
