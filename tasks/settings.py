"""Read crossdock.toml."""

import tomllib

from schemas.errors import InputRefused
from schemas.settings import Settings
from schemas.site import Site
from tasks.reading.clock import parse_clock


def load_settings(site: Site) -> Settings:
    try:
        given = tomllib.loads(site.settings_file.read_text("utf-8-sig"))
        if "evening_from" in given.get("dock", {}):
            given["dock"]["evening_from"] = parse_clock(given["dock"]["evening_from"])
        return Settings.model_validate(given)
    except (FileNotFoundError, ValueError) as error:
        raise InputRefused(f"crossdock.toml: {error}") from error
