"""What one running desk knows between requests. All that must last is in the site."""

import asyncio
import secrets
from dataclasses import dataclass, field

from crossdock.desk.jobs import JobResult, Jobs
from schemas.errors import CrossdockError
from schemas.options import PlanOptions
from schemas.settings import Language, Settings
from schemas.site import Site
from tasks.settings import load_settings

MOST_NOTICES = 100


@dataclass
class Desk:
    """A running desk: its site, solver options, jobs and login session."""

    site: Site
    options: PlanOptions = field(default_factory=PlanOptions)
    with_prefect: bool = False
    """Are plans made as Prefect runs?"""
    password: str = field(default="", repr=False)
    jobs: Jobs = field(default_factory=Jobs)
    language: Language | None = None
    """The site's, as last read, so that a fault in the settings is told in it."""
    session: str = field(default_factory=secrets.token_urlsafe, repr=False)
    """What a browser that has given the password holds."""
    login_lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    notices: dict[str, JobResult] = field(default_factory=dict)

    def readable_settings(self) -> Settings | None:
        """Load the site's settings, or return None if they are faulty."""
        try:
            settings = load_settings(self.site)
        except (CrossdockError, OSError):
            return None
        self.language = settings.dock.language
        return settings

    def leave_notice(self, done: JobResult) -> str:
        """Keep a notice for the next page, and return its token.

        An address carries only the token, so that no link can make the desk show a stranger's text.
        """
        for old in list(self.notices)[:-MOST_NOTICES]:
            self.notices.pop(old, None)
        self.notices[token := secrets.token_hex(4)] = done
        return token
