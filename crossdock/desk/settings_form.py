"""The few settings that every site must choose, between crossdock.toml and the boxes of a form."""

import re
from collections.abc import Collection, Iterator

from pydantic import BaseModel, TypeAdapter, field_validator

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.settings import Language, Settings
from tasks.cells import plain_number
from tasks.faults import quoted
from tasks.names import tidy

PRICES = {
    ("travel", "cost_per_km"): Phrase("Driving, for each km"),
    ("terms", "under_cost"): Phrase("Delivering too little, for each kg"),
    ("terms", "over_cost"): Phrase("Delivering too much, for each kg"),
    ("terms", "leftover_cost"): Phrase("Keeping goods on the dock, for each kg"),
    ("terms", "change_cost"): Phrase("Altering an order at all, for each kg"),
}
_LABELS = {
    "name": Phrase("Name"),
    "language": Phrase("Language"),
    "timezone": Phrase("Time zone"),
    "currency": Phrase("Currency"),
    "position": Phrase("Position"),
} | {key: label for (_, key), label in PRICES.items()}
_BOXES = TypeAdapter(dict[str, str])
_PRICE = re.compile(r"\d{1,13}([.,]\d\d?)?|0[.,]\d+")
"""Three digits after a mark may be thousands or decimals, so they are not taken."""
_POSITION = re.compile(r"(-?\d{1,2}(?:[.,]\d+)?) ?[,; ] ?(-?\d{1,3}(?:[.,]\d+)?)")


class SettingsForm(BaseModel):
    """The boxes of the settings page, as they were typed."""

    name: str
    language: Language
    timezone: str
    currency: str = ""
    position: str = ""
    cost_per_km: str = ""
    under_cost: str = ""
    over_cost: str = ""
    leftover_cost: str = ""
    change_cost: str = ""
    shown: str = ""
    """The boxes as they were when the page was opened, as JSON. Without it, every box counts as changed."""

    @field_validator("shown")
    @classmethod
    def _is_json(cls, shown: str) -> str:
        _BOXES.validate_json(shown or "{}")
        return shown

    @classmethod
    def of(cls, settings: Settings) -> "SettingsForm":
        """Fill the boxes from a site's settings."""
        dock = settings.dock
        prices = {key: getattr(getattr(settings, section), key) for section, key in PRICES}
        boxes = dock.model_dump() | {
            key: plain_number(price) for key, price in prices.items() if price is not None
        }
        return cls.model_validate(boxes | {"position": "" if dock.lat is None else f"{dock.lat}, {dock.lon}"})

    def boxes(self) -> dict[str, str]:
        return {key: tidy(getattr(self, key)) for key in _LABELS}

    def as_shown(self) -> "SettingsForm":
        """Return the form with a record of its present boxes, by which later changes are told."""
        return self.model_copy(update={"shown": _BOXES.dump_json(self.boxes()).decode()})

    def changes(self) -> dict[str, str]:
        """Return the boxes that this person changed."""
        shown = _BOXES.validate_json(self.shown or "{}")
        return {key: text for key, text in self.boxes().items() if text != shown.get(key)}

    def over(self, saved: "SettingsForm") -> "SettingsForm":
        """Return the saved settings with this person's changes on top."""
        return saved.as_shown().model_copy(update=self.changes())

    def clashes(self, saved: "SettingsForm") -> list[Phrase]:
        """Name each box that this person changed, and someone else has changed otherwise since."""
        shown, theirs = _BOXES.validate_json(self.shown or "{}"), saved.boxes()
        return [
            Phrase(
                "{label}: someone else has just changed this to {value}, so nothing was saved. Press Save "
                "again to use yours.",
                label=_LABELS[key],
                value=quoted(theirs[key]),
            )
            for key, text in self.changes().items()
            if key in shown and theirs[key] not in (shown[key], text)
        ]

    def values(self, boxes: Collection[str]) -> Iterator[tuple[str, str, object]]:
        """Yield the section, key and value of the settings in those boxes. An empty box gives None."""
        for key in "name", "language", "timezone", "currency":
            if key in boxes:
                yield "dock", key, tidy(getattr(self, key))
        if "position" in boxes:
            for key, degrees in zip(("lat", "lon"), _position(tidy(self.position)), strict=True):
                yield "dock", key, degrees
        for (section, key), label in PRICES.items():
            if key in boxes:
                yield section, key, parse_price(getattr(self, key).replace(" ", ""), label)


def _position(text: str) -> list[float | None]:
    if not text:
        return [None, None]
    if not (found := _POSITION.fullmatch(text)):
        raise InputRefused(Phrase("Write the dock's position as a map gives it, like 10.7036, 106.6088."))
    return [float(degrees.replace(",", ".")) for degrees in found.groups()]


def parse_price(text: str, label: Phrase) -> float | None:
    """Read a price from the box with that label. An empty box gives None."""
    if not text:
        return None
    if not _PRICE.fullmatch(text):
        message = Phrase("{label}: write the number with no thousands mark, like 15000.", label=label)
        raise InputRefused(message)
    return int(text) if text.isdigit() else float(text.replace(",", "."))
