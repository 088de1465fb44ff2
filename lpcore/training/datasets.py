"""The public data that the shipped model is fitted on. It is not part of lpcore: see docs/CONTRIBUTING.md."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from lpcore.community.members import HOUSEHOLD, kinds
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.demand.cohort import Cohort
from lpcore.errors import InputError
from lpcore.training.cleaning import clean

HOME_SITES = {
    "london": Site(51.51, -0.13, "Europe/London", "GB", "London"),
    "new_south_wales": Site(-32.93, 151.78, "Australia/Sydney", "AU", "Newcastle"),
}
# The buildings come without coordinates, so one point stands for each time zone.
BUILDING_SITES = {
    site.timezone: site
    for site in (
        Site(52.0, -1.5, "Europe/London", "GB"),
        Site(47.4, 8.5, "Europe/Zurich", "CH"),
        Site(40.7, -74.0, "America/New_York", "US"),
        Site(41.9, -87.6, "America/Chicago", "US"),
        Site(33.4, -112.1, "America/Phoenix", "US"),
        Site(37.8, -122.3, "America/Los_Angeles", "US"),
    )
}
BUILDING_CATEGORIES = {
    "Office": "office",
    "College Classroom": "office",
    "Primary/Secondary Classroom": "school",
    "College Laboratory": "laboratory",
    "Dormitory": "dormitory",
}
NORWAY = Site(59.74, 10.2, "Europe/Oslo", "NO")
GERMANY = Site(51.0, 10.0, "Europe/Berlin", "DE")
FRANCE = Site(47.0, 2.5, "Europe/Paris", "FR")
_NORWEGIAN_YEAR = "2019"
"""The last year before the lockdowns."""
_GERMAN_KINDS = {
    "electroplating": "factory",
    "tool_maker": "factory",
    "furniture_shop": "shop",
    **dict.fromkeys(("office_small", "office_medium"), "office"),
    **dict.fromkeys(("school_small", "school_medium", "school_large"), "school"),
}
_GERMAN_SCALE = 100
"""The German sites are published scaled to 1,000 kWh a year. They are taken to use 100 MWh."""


def data_folder() -> Path:
    """The folder that the LPCORE_DATA environment variable names."""
    folder = Path(os.environ.get("LPCORE_DATA", ""))
    if not (folder / "homes").is_dir():
        raise InputError("set LPCORE_DATA to the folder of measured data that docs/CONTRIBUTING.md describes")
    return folder


def home_readings(folder: Path, name: str) -> Readings:
    """One of `HOME_SITES`, without the homes marked as vacant or faulty."""
    homes = pd.read_csv(folder / "homes" / f"{name}.csv")
    return Readings(pd.read_parquet(folder / "homes" / f"{name}.parquet")[homes.loc[~homes["suspect"], "household"]])


def bedford_weather(folder: Path) -> pd.DataFrame:
    """Measured `ghi` and `temp_air`, 80 km from London, by UTC hour."""
    table = pd.read_csv(folder / "weather" / "bedford_2011_2014.csv")
    return table.set_index(pd.to_datetime(table.pop("time"), utc=True))


def home_cohorts(folder: Path) -> list[Cohort]:
    """London with Bedford's weather, and New South Wales without any."""
    weather = {"london": bedford_weather(folder)}
    return [
        clean(home_readings(folder, name), site, HOUSEHOLD, weather.get(name))[0] for name, site in HOME_SITES.items()
    ]


def building_cohorts(folder: Path) -> list[Cohort]:
    """The buildings, by category, time zone and weather station."""
    folder = folder / "buildings"
    attributes = pd.read_csv(folder / "attributes.csv")
    attributes["category"] = attributes["primaryspaceusage"].map(BUILDING_CATEGORIES)
    loads = pd.concat([pd.read_parquet(folder / f"load_{name}.parquet") for name in ("uk", "other")], axis=1, sort=True)
    temperature = pd.read_parquet(folder / "temperature.parquet")
    return [
        clean(Readings(loads[rows["id"]]), BUILDING_SITES[zone], category, temperature[station].to_frame("temp_air"))[0]
        for (category, zone, station), rows in attributes.groupby(["category", "timezone", "weather"])
    ]


def _of_kind(kwh: pd.DataFrame, site: Site, kind: str, weather: pd.DataFrame | None = None) -> Cohort:
    readings = Readings(kwh.dropna(how="all"))
    return replace(clean(readings, site, kinds()["category"][kind], weather)[0], kind=kind)


def norwegian_cohorts(folder: Path) -> list[Cohort]:
    """A year of the Norwegian buildings without a plant of their own, by kind."""
    folder = folder / "business"
    buildings = pd.read_csv(folder / "norway.csv").query("not pv").replace({"nursing home": "care-home"})
    loads = pd.read_parquet(folder / "norway.parquet").tz_convert(NORWAY.timezone).loc[_NORWEGIAN_YEAR]
    # Oslo, where a few of them stand, is 35 km from Drammen.
    weather = pd.read_parquet(folder / "norway_temperature.parquet")["drammen"].to_frame("temp_air")
    return [_of_kind(loads[rows["meter"]], NORWAY, kind, weather) for kind, rows in buildings.groupby("category")]


def german_cohorts(folder: Path) -> list[Cohort]:
    """The German sites, one by one, since their years differ."""
    loads = pd.read_parquet(folder / "business" / "germany_sites.parquet") * _GERMAN_SCALE
    return [_of_kind(loads[[name]].add_prefix("germany_"), GERMANY, kind) for name, kind in _GERMAN_KINDS.items()]


def business_cohorts(folder: Path) -> list[Cohort]:
    """Every single business meter. The French sectors are sums, and serve as profiles only."""
    return building_cohorts(folder) + norwegian_cohorts(folder) + german_cohorts(folder)


def french_sectors(folder: Path) -> pd.DataFrame:
    """The load of each French sector's mean customer, in kWh by hour."""
    customers = pd.read_csv(folder / "business" / "france_sectors.csv", index_col="meter")["customers"]
    return pd.read_parquet(folder / "business" / "france_sectors.parquet") / customers
