"""Everything fitted: profiles, the methods for each sector, and their scatter."""

import math
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, nest, pack, refusing_damage, under, unpack
from lpcore.community.members import BUSINESS, HOUSEHOLD, sector_of
from lpcore.community.site import Site
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.cohort import Cohort, training_layouts
from lpcore.demand.load import Scatter
from lpcore.demand.methods.base import Method
from lpcore.demand.methods.knn import NearestNeighbours
from lpcore.demand.methods.random_forest import RandomForest
from lpcore.demand.methods.slp import StandardProfile
from lpcore.demand.methods.stacking import Stacking
from lpcore.demand.profiles import Profiles
from lpcore.errors import InputError
from lpcore.resources import DATA_DIR

METHODS: dict[str, type[Method]] = {
    "stacking": Stacking,
    "random-forest": RandomForest,
    "knn": NearestNeighbours,
    "slp": StandardProfile,
}
METHOD_TITLES = {
    "stacking": "Stacking",
    "random-forest": "Random Forest",
    "knn": "k-NN",
    "slp": "Standard profile",
}
DEFAULT_METHOD = "stacking"
SECTORS = (HOUSEHOLD, BUSINESS)
SHIPPED_MODEL = DATA_DIR / "default.lpmodel"
_KIND, _VERSION = "model", 1
_VARIANCE_SD_ABROAD = 0.5
"""Assumed from two countries: homes in London and in New South Wales are about this far from their mean."""
_WITH_NATIONAL_PROFILE = 0.5
"""Assumed share of the difference between countries that is left when a country's published profile is used."""


def fingerprints(meters: Iterable[str]) -> np.ndarray:
    """Short checksums of meter names, so that a model can tell which it saw without holding the names."""
    return np.array([zlib.crc32(str(meter).encode()) for meter in meters], dtype=np.uint32)


@dataclass(frozen=True, eq=False)
class Model:
    """`methods` and `scatters` are keyed by (sector, method name).

    `about` holds `title`, `credit` and, by sector, `countries` (how many meters each gave), `variance_scales`
    (by method and country, see `fit_scatter`) and `abroad` (the
    `Scatter.common_shape` of a country without a profile).
    """

    profiles: Profiles
    methods: dict[tuple[str, str], Method]
    scatters: dict[tuple[str, str], Scatter]
    fitted_on: np.ndarray
    about: dict[str, Any]

    def has_meters_from(self, country: str, category: str) -> bool:
        """Whether meters of this sector and country were among those fitted on."""
        return country in self.about["countries"][sector_of(category)]

    def scatter(self, category: str, method: str, country: str, weather_known: bool = False) -> Scatter:
        """The scatter to expect. It is wider in a country that gave no meters."""
        sector = sector_of(category)
        scatter, meters = self.scatters[sector, method], self.about["countries"][sector]
        scales = self.about["variance_scales"][sector][method]
        if country in meters:
            # A mean of n meters is off by 1 / sqrt(n) of one meter's departure.
            shape_sd, scale = meters[country] ** -0.5, scales[country]
            variance_sd = scatter.variance_sd * shape_sd
        else:
            national = f"{sector}/{country}" in self.profiles.arrays
            abroad = self.about["abroad"][sector] * (_WITH_NATIONAL_PROFILE if national else 1)
            shape_sd, scale = (
                math.hypot(max(meters.values()) ** -0.5, abroad),
                np.exp(np.log(list(scales.values())).mean(axis=0)),
            )
            variance_sd = _VARIANCE_SD_ABROAD
        return replace(
            scatter,
            linear=scatter.linear * float(scale[0]),
            square=scatter.square * float(scale[1]),
            shape=scatter.shape * math.sqrt(scale[2]),
            common=scatter.common * (1 - scatter.weather_share * weather_known),
            common_shape=shape_sd,
            common_variance_sd=variance_sd,
        )

    def has_seen(self, meters: Iterable[str]) -> np.ndarray:
        """Whether a meter of each name was fitted on."""
        return np.isin(fingerprints(meters), self.fitted_on)

    def to_bytes(self) -> bytes:
        """The model file."""
        arrays = {**nest("profiles", self.profiles.arrays), "fitted_on": self.fitted_on}
        for (sector, name), method in self.methods.items():
            scatter = {field: np.asarray(value) for field, value in asdict(self.scatters[sector, name]).items()}
            arrays |= nest(f"{sector}/{name}", method.to_arrays()) | nest(f"scatter/{sector}/{name}", scatter)
        return pack(_KIND, _VERSION, arrays, self.about)

    @classmethod
    def from_bytes(cls, content: bytes, file: str = "model") -> "Model":
        """Open a model file. A damaged or newer one raises `InputError`."""
        model = cls._unpacked(content, file)
        with refusing_damage(_KIND, file), np.errstate(all="ignore"):
            model._try_out()
        return model

    @classmethod
    def _unpacked(cls, content: bytes, file: str) -> "Model":
        arrays, about = unpack(content, _KIND, _VERSION, file)
        with refusing_damage(_KIND, file):
            keys = [(sector, name) for sector in SECTORS for name in METHODS]
            methods = {key: METHODS[key[1]].from_arrays(under("/".join(key), arrays)) for key in keys}
            scatters = {key: _scatter(under("/".join(("scatter", *key)), arrays)) for key in keys}
            return cls(Profiles(under("profiles", arrays)), methods, scatters, arrays["fitted_on"], about)

    def _try_out(self) -> None:
        """Ask every method about every kind of bill, so that arrays which do not fit together fail now."""
        site, year = Site(45.0, 0.0, "UTC", "ZZ"), Timeline("2025-01", "2025-12", "UTC", "ZZ")
        answers = [*self.profiles.arrays.values(), self.has_seen([str(self.about["title"])])]
        for (sector, name), method in self.methods.items():
            cohort = Cohort(site, year, sector, pd.Index(["flat"]), np.ones((1, len(year))))
            answers += [method.predict(cohort.query(*kind, self.profiles)) for kind in training_layouts()]
            answers += [method.hourly_factors(cohort.total_query(self.profiles), None)[0]]
            scatter = self.scatter(sector, name, site.country)
            answers += [*vars(scatter).values(), scatter.by_hour.reshape(24), np.ones(SLOTS) @ scatter.shape]
        wrong_profile = any(profile.shape != (12, SLOTS) for profile in self.profiles.arrays.values())
        if wrong_profile or not all(np.isfinite(answer).all() for answer in answers):
            raise ValueError("the model does not give numbers")


def _scatter(arrays: Arrays) -> Scatter:
    values: dict[str, Any] = {name: value if value.ndim else float(value) for name, value in arrays.items()}
    return Scatter(**values)


def require_method(name: str) -> None:
    """Refuse an unknown method name."""
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}: choose from {', '.join(METHODS)}")


@cache
def shipped_model() -> Model:
    """The model that comes with lpcore."""
    return Model._unpacked(SHIPPED_MODEL.read_bytes(), SHIPPED_MODEL.name)
