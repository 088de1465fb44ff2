"""The public data that the shipped model is fitted on. It is not part of lpcore: see docs/CONTRIBUTING.md."""

import os
from pathlib import Path

import pandas as pd

from lpcore.community.members import HOUSEHOLD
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
