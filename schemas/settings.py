"""The contents of crossdock.toml. Times of day are held as minutes."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Language = Literal["en", "vi"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Dock(Section):
    name: str = "Cross-dock"
    timezone: str = "Asia/Ho_Chi_Minh"
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=180)
    currency: str = ""
    language: Language = "en"
    handling_minutes: int = Field(0, ge=0)
    reload_minutes: int = Field(0, ge=0)
    max_temperature_c: float = -15
    evening_from: int = 18 * 60
    carry_over: bool = False


class Travel(Section):
    cost_per_km: float | None = Field(None, ge=0)
    speed_kmh: float = Field(25, gt=0)
    detour_factor: float = Field(1.3, gt=0)


class Terms(Section):
    """A percentage left as None was not set by the site, so its default gives way to the others."""

    min_pct: float | None = Field(None, ge=0, le=100)
    low_pct: float | None = Field(None, ge=0, le=100)
    high_pct: float | None = Field(None, ge=100)
    max_pct: float | None = Field(None, ge=100)
    under_cost: float = Field(ge=0)
    over_cost: float = Field(ge=0)
    round_to_packs: bool = False
    leftover_cost: float | None = Field(None, ge=0)


DEFAULT_PERCENTAGES = {"min_pct": 80.0, "low_pct": 95.0, "high_pct": 105.0, "max_pct": 120.0}


class Replan(Section):
    move_cost: float | None = Field(None, ge=0)


class Report(Section):
    tile_url: str | None = None
    tile_credit: str = ""


class Settings(Section):
    dock: Dock = Dock()
    travel: Travel = Travel()
    terms: Terms
    replan: Replan = Replan()
    report: Report = Report()
    columns: dict[str, dict[str, str]] = {}
