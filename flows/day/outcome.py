"""What a run on one day has done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from schemas.i18n import Phrase
from schemas.plan import Version
from tasks.publish import Published


@dataclass(frozen=True)
class Outcome:
    """The version that a run published, kept, or saved as a draft."""

    published: Published
    replaced: Version | None = None
    """The version that it replaced, or for a draft the one that it would replace."""
    overlaid: Sequence[Phrase] = ()
    """What a draft took from its `--with` folder."""

    @property
    def version(self) -> Version:
        return self.published.version

    def with_warnings(self, *warnings: Phrase) -> "Outcome":
        return replace(
            self, published=replace(self.published, warnings=[*self.published.warnings, *warnings])
        )
