"""What one running desk knows between requests. All that must last is in the site."""

import asyncio
import secrets
from dataclasses import dataclass, field

from crossdock.desk.jobs import Done, Jobs
from schemas.errors import CrossdockError
from schemas.options import PlanOptions
from schemas.settings import Language, Settings
from schemas.site import Site
from tasks.settings import load_settings

MOST_NOTICES = 100


@dataclass
class Desk:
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
    login_turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    notices: dict[str, Done] = field(default_factory=dict)

    def readable_settings(self) -> Settings | None:
        try:
            settings = load_settings(self.site)
        except (CrossdockError, OSError):
            return None
        self.language = settings.dock.language
        return settings

    def leave_notice(self, done: Done) -> str:
        """An address carries only the returned token, so that no link can put words in the desk's mouth."""
        for old in list(self.notices)[:-MOST_NOTICES]:
            self.notices.pop(old, None)
        self.notices[token := secrets.token_hex(4)] = done
        return token
