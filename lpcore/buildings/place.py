"""The attributes that a building has from its place."""

from functools import lru_cache

import numpy as np

from lpcore.buildings.attributes import CONTINENT, SUMMER, WINTER
from lpcore.buildings.seasons import season_of
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.solar.weather import weather_on


@lru_cache(maxsize=32)
def _seasonal_celsius(site: Site) -> np.ndarray:
    year = Timeline("2025-01", "2025-12", site.timezone, site.country)
    season = season_of(year.month, site.latitude < 0)
    return np.bincount(season, weather_on(year, site, None).frame["temp_air"]) / np.bincount(season)


def place_attributes(site: Site | None) -> dict[str, object]:
    """Which of the public buildings' two continents stands in for a place, and its usual winter and summer in °C."""
    if site is None:
        return {CONTINENT: "Europe"}
    winter, _, summer, _ = _seasonal_celsius(site).round(1).tolist()
    return {CONTINENT: "America" if site.timezone.startswith("America/") else "Europe", WINTER: winter, SUMMER: summer}
