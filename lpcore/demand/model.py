"""Everything fitted: profiles, the methods for each sector, and their scatter."""

import math
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, Migration, nest, pack, refusing_damage, under, unpack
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
from lpcore.demand.new_sites import NewSites
from lpcore.demand.profiles import Profiles
from lpcore.errors import InputError
from lpcore.resources import DATA_DIR
from lpcore.words import Message

METHODS: dict[str, type[Method]] = {
    "stacking": Stacking,
    "random-forest": RandomForest,
    "knn": NearestNeighbours,
    "slp": StandardProfile,
}
"""Every method, by the name that options and model files use. To add one, add its line."""
METHOD_TITLES: dict[str, str] = {name: method.title for name, method in METHODS.items()}
DEFAULT_METHOD = "stacking"
SECTORS = (HOUSEHOLD, BUSINESS)
SHIPPED_MODEL = DATA_DIR / "default.lpmodel"
_KIND, _VERSION = "model", 2


def _from_format_1(arrays: Arrays, about: dict[str, Any]) -> tuple[Arrays, dict[str, Any]]:
    """Format 1 corrected the anchor in every country. It has no trades, so each kind keeps its category's profile."""
    return arrays | {f"{sector}/stacking/anchor_only": np.array([], dtype="U2") for sector in SECTORS}, about


_MIGRATIONS: dict[int, Migration] = {1: _from_format_1}
"""By the format that each starts from. A new method needs none, nor a new format."""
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
    (by method and country, see `fit_scatter`) and `abroad` (the `Scatter.common_shape` of a country without a
    profile). `new_sites` has, by method, the fields of the businesses' `NewSites`.
    `unread` holds the arrays of methods that this lpcore lacks, so that saving again loses nothing.
    """

    profiles: Profiles
    methods: dict[tuple[str, str], Method]
    scatters: dict[tuple[str, str], Scatter]
    fitted_on: np.ndarray
    about: dict[str, Any]
    unread: Arrays = field(default_factory=dict)

    def method_names(self, categories: Iterable[str] = SECTORS) -> list[str]:
        """The methods that this model can answer with for members of all these categories, in the list's order."""
        sectors = set(map(sector_of, categories))
        return [name for name in METHODS if all((sector, name) in self.methods for sector in sectors)]

    @property
    def unknown_methods(self) -> list[str]:
        """The methods in its file that this lpcore lacks."""
        return sorted({name for _, name in _held(self.about) if name not in METHODS})

    def require(self, method: str, category: str) -> None:
        """Raise `InputError` unless this model has the method for members of this category."""
        if method in self.unknown_methods:
            raise InputError(Message("this lpcore lacks the model's method “{name}”: update lpcore", name=method))
        require_method(method)
        if method not in (held := self.method_names([category])):
            raise InputError(
                Message(
                    "this model was fitted without {method} for these members: train a new one, or choose from {held}",
                    method=METHODS[method].title,
                    held=[METHODS[name].title for name in held],
                )
            )

    def has_meters_from(self, country: str, category: str) -> bool:
        """Whether meters of this sector and country were among those fitted on."""
        return country in self.about["countries"][sector_of(category)]

    def new_sites(self, category: str, method: str) -> NewSites | None:
        """How the scatter is set for these members, if it was checked on whole sets that were left out."""
        fields = self.about.get("new_sites", {}).get(method)
        return NewSites(**fields) if fields and sector_of(category) == BUSINESS else None

    def scatter(self, category: str, method: str, country: str, weather_known: bool = False) -> Scatter:
        """The scatter to expect of a method, for a category and an ISO country code.

        It is wider in a country that gave no meters, and narrower if the billed months' weather is known.
        """
        self.require(method, category)
        sector = sector_of(category)
        scatter, meters = self.scatters[sector, method], self.about["countries"][sector]
        scales = self.about["variance_scales"][sector][method]
        new_sites = self.new_sites(sector, method)
        if country in meters and not new_sites:
            # A mean of n meters is off by 1 / sqrt(n) of one meter's departure.
            shape_sd, scale = meters[country] ** -0.5, scales[country]
            variance_sd = scatter.variance_sd * shape_sd
        else:
            national = f"{sector}/{country}" in self.profiles.arrays
            abroad = self.about["abroad"][sector] * (_WITH_NATIONAL_PROFILE if national else 1)
            shape_sd = math.hypot(max(meters.values()) ** -0.5, abroad)
            scale = np.exp(np.log(list(scales.values())).mean(axis=0))  # The countries' geometric mean.
            variance_sd = _VARIANCE_SD_ABROAD
        of_linear, of_square, of_shape_variance = map(float, scale)
        if new_sites:
            shape_sd, of_shape_variance = new_sites.common_shape, of_shape_variance * new_sites.shape**2
        return replace(
            scatter,
            linear=scatter.linear * of_linear,
            square=scatter.square * of_square,
            shape=scatter.shape * math.sqrt(of_shape_variance),
            common=scatter.common * (1 - scatter.weather_share * weather_known),
            common_shape=shape_sd,
            common_variance_sd=variance_sd,
        )

    def has_seen(self, meters: Iterable[str]) -> np.ndarray:
        """Whether a meter of each name was fitted on."""
        return np.isin(fingerprints(meters), self.fitted_on)

    def to_bytes(self) -> bytes:
        """The model file."""
        arrays = {**nest("profiles", self.profiles.arrays), "fitted_on": self.fitted_on, **self.unread}
        for (sector, name), method in self.methods.items():
            scatter = {key: np.asarray(value) for key, value in asdict(self.scatters[sector, name]).items()}
            arrays |= nest(f"{sector}/{name}", method.to_arrays()) | nest(f"scatter/{sector}/{name}", scatter)
        return pack(_KIND, _VERSION, arrays, self.about)

    @classmethod
    def from_bytes(cls, content: bytes, file: str = "model") -> "Model":
        """Open a model file, with the methods that it holds. A damaged or newer one raises `InputError`."""
        model = cls._unpacked(content, file)
        with refusing_damage(_KIND, file), np.errstate(all="ignore"):
            model._try_out()
        return model

    @classmethod
    def _unpacked(cls, content: bytes, file: str) -> "Model":
        arrays, about = unpack(content, _KIND, _VERSION, file, migrations=_MIGRATIONS)
        with refusing_damage(_KIND, file):
            held = _held(about)
            keys = [key for key in held if key[1] in METHODS]
            if not held:
                raise ValueError("the model holds no method")
            if {sector for sector, _ in keys} != set(SECTORS):
                raise InputError(Message("this lpcore has none of this model's methods: update lpcore"), file)
            unknown = tuple(
                f"{top}{sector}/{name}/" for sector, name in held if name not in METHODS for top in ("", "scatter/")
            )
            unread = {key: array for key, array in arrays.items() if key.startswith(unknown)}
            methods = {key: METHODS[key[1]].from_arrays(under("/".join(key), arrays)) for key in keys}
            scatters = {key: _scatter(under("/".join(("scatter", *key)), arrays)) for key in keys}
            return cls(Profiles(under("profiles", arrays)), methods, scatters, arrays["fitted_on"], about, unread)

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


def _held(about: dict[str, Any]) -> list[tuple[str, str]]:
    """The sector and name of each method in a model. Each has variance scales, so those serve as the contents."""
    return [(sector, name) for sector in SECTORS for name in about["variance_scales"][sector]]


def _scatter(arrays: Arrays) -> Scatter:
    values: dict[str, Any] = {name: value if value.ndim else float(value) for name, value in arrays.items()}
    return Scatter(**values)


def require_method(name: str) -> None:
    """Refuse an unknown method name."""
    if name not in METHODS:
        raise InputError(
            Message("unknown method {name}: choose from {names}", name=repr(name), names=", ".join(METHODS))
        )


def method_titles(model: Model | None = None) -> dict[str, str]:
    """The title of each method to offer with this model, by name. None is the shipped model."""
    return {name: METHODS[name].title for name in (model or shipped_model()).method_names()}


@cache
def shipped_model() -> Model:
    """The model that comes with lpcore."""
    return Model._unpacked(SHIPPED_MODEL.read_bytes(), SHIPPED_MODEL.name)
