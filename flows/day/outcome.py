"""What a run on one day has done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flows.day.state import Condition, DayState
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
    trouble: Phrase | None = None
    """The label of the day's state, if the run has left a plan that trucks cannot be loaded from."""

    @property
    def version(self) -> Version:
        return self.published.version

    def in_state(self, state: DayState) -> "Outcome":
        """Add what is wrong with the day now that the run is over, if anything is."""
        if state.is_sound:
            return self
        is_told = {
            Condition.STALE: self.published.stale_warning,
            Condition.FILES_CHANGED: self.version.restored_from,
        }.get(state.condition)
        return replace(self if is_told else self.with_warnings(state.words), trouble=state.label)

    def with_warnings(self, *warnings: Phrase) -> "Outcome":
        return replace(
            self, published=replace(self.published, warnings=[*self.published.warnings, *warnings])
        )
