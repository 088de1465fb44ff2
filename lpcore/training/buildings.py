"""Buildings to learn from: the public ones behind the shipped building model, or the user's own."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.buildings.approaches import Stock
from lpcore.buildings.attributes import AREA, HEATING, NOT_ELECTRIC, USE
from lpcore.buildings.model import SHIPPED_BUILDINGS, fit_buildings
from lpcore.buildings.place import place_attributes
from lpcore.buildings.seasons import SHAPE, by_season, season_of
from lpcore.community.members import BUSINESS
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.demand.cohort import Cohort
from lpcore.errors import InputError, Problem
from lpcore.training.cleaning import clean
from lpcore.training.datasets import BUILDING_CATEGORIES, BUILDING_SITES, building_cohorts
from lpcore.words import Message

CREDIT = Message(
    "Fitted on: Building Data Genome (Miller and Meggers 2017, MIT); "
    "COFACTOR (SINTEF, Lien and others 2025, CC BY 4.0)."
)
_LOCKDOWNS = slice("2020-03", "2021-12")
_RUN_BY = {
    "College/University": "university",
    "Primary/Secondary School": "local authority",
    "City, County, State": "local authority",
    "Social Services": "local authority",
    "Other Government Buildings": "central government",
}


def _notes(note: Message) -> list[Problem]:
    """The note, unless its list of `names` is empty."""
    return [Problem(note)] if note.values["names"] else []


def _stock(attributes: pd.DataFrame, cohorts: Iterable[Cohort]) -> Stock:
    """The buildings with a usable month. A season without one takes the mean of the others."""
    seasonal: dict[str, np.ndarray] = {}
    for cohort in (cohort for cohort in cohorts if len(cohort.meters)):
        season = season_of(cohort.timeline.calendar_month, cohort.site.latitude < 0)
        seasonal |= dict(
            zip(cohort.meters, by_season(cohort.typical_kw, cohort.timeline.slot_hours, season), strict=True)
        )
    usable = attributes.index.isin(list(seasonal))
    names = attributes.index[usable]
    kw = np.reshape([seasonal[name] for name in names], (len(names), *SHAPE))
    notes = (
        *_notes(
            Message(
                "Left out, without a whole month of readings under the same name: {names:10}",
                names=list(attributes.index[~usable]),
            )
        ),
        *_notes(
            Message(
                "A season without readings is taken from the other seasons: {names:10}",
                names=list(names[np.isnan(kw).any(axis=(1, 2, 3))]),
            )
        ),
    )
    kw = np.where(np.isnan(kw), np.nanmean(kw, axis=1, keepdims=True), kw)
    return Stock(attributes[usable], kw.reshape(len(names), np.prod(SHAPE)), notes=notes)


def own_stock(attributes: pd.DataFrame, readings: Readings, site: Site) -> Stock:
    """Match a table from `read_attributes` to hourly readings by the buildings' names."""
    if attributes.empty:
        raise InputError(Message("no building in the table has a floor area"))
    described = readings.kwh.columns.isin(attributes.index)
    if not readings.kwh.loc[:, described].notna().any(axis=None):
        table, meters = (", ".join(names[:3]) for names in (attributes.index, readings.kwh.columns))
        raise InputError(
            Message(
                "no building in the table ({table}...) has the name of a meter in the readings ({meters}...)",
                table=table,
                meters=meters,
            )
        )
    stock = _stock(attributes, [clean(Readings(readings.kwh.loc[:, described]), site, BUSINESS)[0]])
    return replace(
        stock,
        notes=(
            *stock.notes,
            *_notes(Message("Left out, not in the table: {names:10}", names=list(readings.kwh.columns[~described]))),
        ),
    )


def _year(text: str) -> float:
    """A year, or the middle of a span. "Pre" and "post" count as 15 years beyond."""
    years = [int(year) for year in re.findall(r"\d{4}", text)]
    return np.mean(years) + 15 * (("post" in text.lower()) - ("pre" in text.lower())) if years else np.nan


def _genome(folder: Path) -> tuple[pd.DataFrame, list[Cohort]]:
    """The Building Data Genome. Heating that is not stated is taken to be a campus's steam or gas.

    Energy ratings are left out: they are worked out from meter readings, which a building without bills lacks.
    """
    raw = pd.read_csv(folder / "buildings" / "attributes.csv", index_col="id")
    attributes = {
        USE: raw["primaryspaceusage"].map(BUILDING_CATEGORIES | {"College Classroom": "lecture rooms"}),
        AREA: raw["sqm"],
        HEATING: np.where(raw["mainheatingtype"].str.startswith("Electric", na=False), "electricity", NOT_ELECTRIC),
        "run_by": raw["subindustry"].map(_RUN_BY),
        "floors": raw["numberoffloors"],
        "occupants": raw["occupants"].where(raw["occupants"] > 0),
        "year_built": raw["yearbuilt"].map(_year, na_action="ignore").astype(float),
        "site": raw["site"],
        "place": raw["timezone"].map(BUILDING_SITES),
    }
    return pd.DataFrame(attributes), building_cohorts(folder)


def _norway(folder: Path) -> tuple[pd.DataFrame, list[Cohort]]:
    """The Norwegian buildings without a plant of their own, outside the lockdowns. Each town is a site."""
    raw = pd.read_csv(folder / "business" / "norway.csv", index_col="meter").query("not pv")
    places = [Site(lat, lon, zone, "NO") for lat, lon, zone in raw[["lat", "lon", "timezone"]].to_numpy()]
    district = raw["space_heating"].str.contains("DH")
    attributes = {
        USE: raw["category"].replace({"nursing home": "care home"}),
        AREA: raw["floor_m2"],
        HEATING: np.select([district, raw["heat_pump"]], [NOT_ELECTRIC, "heat pump"], "electricity"),
        "run_by": "local authority",
        "site": raw["temperature_column"].str.title(),
        "place": places,
    }
    kwh = pd.read_parquet(folder / "business" / "norway.parquet", columns=list(raw.index))
    kwh.loc[_LOCKDOWNS] = np.nan
    return pd.DataFrame(attributes), [clean(Readings(kwh), places[0], BUSINESS)[0]]


def public_stock(folder: Path) -> tuple[Stock, pd.Series]:
    """The public buildings, and each one's time zone."""
    tables, cohorts = zip(_genome(folder), _norway(folder), strict=True)
    table = pd.concat(tables)
    sites, places = table.pop("site"), table.pop("place")
    table = table.join(pd.DataFrame(map(place_attributes, places), table.index))
    stock = _stock(table, chain(*cohorts))
    kept = stock.attributes.index
    return replace(stock, sites=sites[kept].to_numpy()), places[kept].map(lambda place: place.timezone)


def rebuild(folder: Path) -> None:
    """Fit the shipped building model, and write its file."""
    SHIPPED_BUILDINGS.write_bytes(fit_buildings(public_stock(folder)[0], credit=CREDIT).to_bytes())
