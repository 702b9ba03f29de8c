"""The contents of crossdock.toml. Times of day are held as minutes."""

from typing import Annotated, Literal

from pydantic import Field

from schemas.clock import DAY_MINUTES
from schemas.nightly import Nightly, Notify
from schemas.section import Section

Language = Literal["en", "vi"]
DecimalMark = Literal[".", ","]
DateOrder = Literal["day-first", "month-first"]
Price = Annotated[float, Field(ge=0, le=10**12)]


class Dock(Section):
    """[dock]: the cross-dock's place, language, doors and handling rules."""

    name: str = "Cross-dock"
    timezone: str = "Asia/Ho_Chi_Minh"
    lat: float | None = Field(default=None, ge=-90, le=90)
    lon: float | None = Field(default=None, ge=-180, le=180)
    currency: str = ""
    language: Language = "en"
    handling_minutes: int = Field(default=0, ge=0, le=DAY_MINUTES)
    reload_minutes: int = Field(default=0, ge=0, le=DAY_MINUTES)
    max_temperature_c: float = -15
    evening_from: int = Field(default=18 * 60, ge=0, le=DAY_MINUTES)
    carry_over: bool = False
    doors: int | None = Field(default=None, ge=1, le=1000)
    loading_minutes: int | None = Field(default=None, ge=1, le=DAY_MINUTES)
    look_ahead_days: int = Field(default=0, ge=0, le=14)


class Travel(Section):
    """[travel]: how to estimate the legs that the travel table does not give."""

    cost_per_km: Price | None = None
    speed_kmh: float = Field(default=25, ge=1, le=1000)
    detour_factor: float = Field(default=1.3, gt=0, le=100)


class Terms(Section):
    """[terms]: the limits and prices of a delivery, where no contract gives its own.

    A percentage left as None was not set by the site, so its default gives way to the others.
    """

    min_pct: float | None = Field(default=None, ge=0, le=100)
    low_pct: float | None = Field(default=None, ge=0, le=100)
    high_pct: float | None = Field(default=None, ge=100, le=100_000)
    max_pct: float | None = Field(default=None, ge=100, le=100_000)
    under_cost: Price
    over_cost: Price
    round_to_packs: bool = False
    leftover_cost: Price | None = None
    min_shelf_days: int = Field(default=0, ge=0, le=3650)
    change_cost: Price = 0
    fair_days: int = Field(default=0, ge=0, le=92)
    habit_cost: Price = 0


DEFAULT_PERCENTAGES = {"min_pct": 80.0, "low_pct": 95.0, "high_pct": 105.0, "max_pct": 120.0}


class Reading(Section):
    """[reading]: how to read what a file leaves in doubt, and which columns to ignore."""

    decimal_mark: DecimalMark | None = None
    date_order: DateOrder = "day-first"
    ignore_columns: tuple[str, ...] = ()


class ReplanSettings(Section):
    """[replan]: the price of changing a plan during the day."""

    move_cost: Price | None = None


class Report(Section):
    """[report]: the background of the route map."""

    tile_url: str | None = None
    tile_credit: str = ""


class Settings(Section):
    """All of crossdock.toml, with a field for each section."""

    dock: Dock = Dock()
    travel: Travel = Travel()
    terms: Terms
    reading: Reading = Reading()
    columns: dict[str, dict[str, str | tuple[str, ...]]] = Field(default_factory=dict)
    """By table and column, the site's own header or headers."""
    replan: ReplanSettings = ReplanSettings()
    report: Report = Report()
    nightly: Nightly = Nightly()
    notify: Notify = Notify()

    def own_headers(self, table: str) -> list[tuple[str, str]]:
        """List the site's own headers for a table, each with the column that it stands for."""
        return [
            (header, column)
            for column, headers in self.columns.get(table, {}).items()
            for header in ([headers] if isinstance(headers, str) else headers)
        ]
