"""From a town's name or from coordinates to a site, offline.

The towns are GeoNames' (CC BY 4.0). Italian ones that it lacks are in a file of their own, because theirs is another
licence: the Countries States Cities Database's (ODbL 1.0).
"""

import difflib
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from lpcore.community.regions import region_of
from lpcore.community.site import Site
from lpcore.resources import DATA_DIR
from lpcore.words import ENGLISH, language

SHIPPED_PLACES = DATA_DIR / "places.npz"
SHIPPED_COMUNI = DATA_DIR / "comuni.npz"
STEPS_PER_DEGREE = 1000
_EARTH_RADIUS_KM = 6371.0
_NEARBY_KM = 50.0
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th"})


@dataclass(frozen=True)
class Town:
    """A search result. `label` tells it from towns of the same name."""

    site: Site
    label: str


@cache
def _array(name: str) -> np.ndarray:
    with np.load(SHIPPED_PLACES) as places, np.load(SHIPPED_COMUNI) as comuni:
        return np.concatenate([arrays[name] for arrays in (places, comuni) if name in arrays], axis=-1)


@cache
def _line_ends(name: str) -> np.ndarray:
    return np.concatenate([[-1], np.flatnonzero(_array(name) == ord("\n")), [len(_array(name))]])


def _line(name: str, number: int) -> str:
    ends = _line_ends(name)
    return _array(name)[ends[number] + 1 : ends[number + 1]].tobytes().decode()


@cache
def _areas() -> list[list[str]]:
    """The country's code and name, the region, the time zone and the subdivision of each group of towns."""
    return [line.split("|") for line in _array("areas").tobytes().decode().split("\n")]


def _town(number: int) -> Town:
    code, _, region, timezone, subdivision = _areas()[_array("area")[number]]
    latitude, longitude = (_array("position")[:, number] / STEPS_PER_DEGREE).tolist()
    italian = region_of(region) if code == "IT" else None
    site = Site(latitude, longitude, timezone, code, _line("names", number), italian, subdivision or None)
    return Town(site, ", ".join(filter(None, (site.name, region, country_name(code)))))


def countries() -> dict[str, str]:
    """Countries' names in the current language, by two-letter code."""
    return _countries(language())


def country_name(code: str) -> str:
    """A country's name in the current language, or its code if it is not known."""
    return countries().get(code, code)


@cache
def _countries(language_code: str) -> dict[str, str]:
    english = {code: name for code, name, *_ in _areas()}
    if language_code == ENGLISH:
        return english
    from babel import Locale

    territories = Locale.parse(language_code).territories
    return {code: territories.get(code, name) for code, name in english.items()}


def distance_km(site: Site, latitude: float | np.ndarray, longitude: float | np.ndarray) -> np.ndarray:
    """The great-circle distance in km from the site to each point, given in degrees north and east."""
    north, east = np.radians(latitude - site.latitude), np.radians(longitude - site.longitude)
    parallels = np.cos(np.radians(latitude)) * np.cos(np.radians(site.latitude))
    haversine = np.sin(north / 2) ** 2 + parallels * np.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def locate(latitude: float, longitude: float, country: str | None = None, timezone: str | None = None) -> Site:
    """The site at these coordinates, in degrees north and east.

    `country` (two letters), `timezone` (an IANA name), the region and the subdivision default to the nearest town's.
    Between two towns on either side of a border that can be the wrong one: `country` then picks the side.
    """
    point = Site(latitude, longitude, timezone or "UTC", country or "ZZ")
    km = distance_km(point, *(_array("position").astype(np.float32) / STEPS_PER_DEGREE))
    inside = np.array([area[0] == point.country for area in _areas()])[_array("area")] & (km < _NEARBY_KM)
    nearest = int(np.argmin(np.where(inside, km, np.inf) if inside.any() else km))
    town = _town(nearest).site
    site = replace(point, timezone=timezone or town.timezone, country=country or town.country)
    if km[nearest] >= _NEARBY_KM:
        return site
    if site.country != town.country:
        return replace(site, name=town.name)
    return replace(site, name=town.name, region=town.region, subdivision=town.subdivision)


def search_key(name: str) -> str:
    """A name without case, accents, spaces and punctuation."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_PLAIN_LETTERS))
    return re.sub(r"[\W_]", "", letters)


def search_towns(text: str, limit: int = 10) -> list[Town]:
    """Towns by any of their names, or part of one, the likeliest first.

    A region or country may follow a comma or stand in brackets: `Samone, Piemonte`.
    """
    name, _, where = text.replace("(", ",").partition(",")
    key = search_key(name).encode()
    if len(key) < 2:
        return []
    keys, ends = _array("keys"), _line_ends("keys")
    spans = np.array([match.span() for match in re.finditer(re.escape(key), keys.data)], dtype=int).reshape(-1, 2)
    towns = np.searchsorted(ends, spans[:, 0]) - 1
    # Each town's line is `|own name|other name|...|`.
    begins = keys[spans[:, 0] - 1] == ord("|")
    whole = begins & (keys[spans[:, 1]] == ord("|"))
    own_name = spans[:, 0] == ends[towns] + 2
    # Ten points are a factor e in population: Milano means Milan, before the Texan village.
    score = _array("log_population")[towns].astype(int) + 40 * begins + 80 * whole + 20 * own_name
    score += 10 * np.array([area[3].startswith("Europe/") for area in _areas()])[_array("area")[towns]]
    wanted = {search_key(part) for part in where.split(",")} - {""}
    area_fits = [wanted <= set(map(search_key, (*area[:3], country_name(area[0])))) for area in _areas()]
    fits = np.array(area_fits)[_array("area")[towns]]
    best = dict.fromkeys(towns[np.lexsort((-score, ~fits))].tolist())
    return [_town(number) for number in list(best)[:limit]]


def similar_towns(text: str, limit: int = 10) -> list[Town]:
    """For a name that `search_towns` does not find: towns spelt much like it, then those named by a word of it."""
    name, _, where = text[:200].replace("(", ",").partition(",")
    key = search_key(name)
    if len(key) < 4:
        return []
    # Only names with the same first letter and about the same length are compared.
    alike = rf"\|({key[0]}[^|\n]{{{len(key) - 4},{len(key) + 2}}})(?=\|)".encode()
    names = {found.decode() for found in re.findall(alike, _array("keys").data)}
    words = [word for word in re.findall(r"\w+", name) if len(word) > 3]
    guesses = [*difflib.get_close_matches(key, names, limit, 0.8), *words[:3]]
    towns = (town for guess in guesses for town in search_towns(f"{guess},{where}", 1))
    return list(dict.fromkeys(towns))[:limit]
