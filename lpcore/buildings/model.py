"""The fitted building model with what is known of its errors, its file, and the member that it describes."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from lpcore.archive import nest, pack, refusing_damage, under, unpack
from lpcore.buildings.approaches import APPROACHES, Approaches, Stock
from lpcore.buildings.attributes import AREA, SUMMER, USE, WINTER, Attribute, Encoder, label
from lpcore.buildings.clustering import Clustering
from lpcore.buildings.evaluation import cross_validate, importance_by_hour, log_sd_of
from lpcore.buildings.regression import Regression
from lpcore.buildings.seasons import HOURS_IN_YEAR, by_month
from lpcore.buildings.typical import ATTRIBUTES, Typical
from lpcore.community.members import BUSINESS, kinds
from lpcore.demand.added import AddedMember
from lpcore.errors import InputError, Problem, Progress, no_progress
from lpcore.resources import DATA_DIR
from lpcore.sharing.ranges import Z_P90
from lpcore.words import Message

SHIPPED_BUILDINGS = DATA_DIR / "buildings.npz"
LEAST_BUILDINGS = 15
_KIND, _VERSION = "building model", 2
_KIND_OF_USE = {"lecture rooms": "school"}
"""Other uses are named as their kind of member is."""


def range_factor(log_sd: float) -> float:
    """Eight buildings in ten lie between an estimate divided by this and the estimate times this."""
    return float(np.exp(Z_P90 * log_sd))


@dataclass(frozen=True, eq=False)
class Estimate:
    """One building's load: `kw` is 192 values, laid out as in `seasons`.

    Real buildings lie above and below it equally often: `log_sd` is the standard deviation of the logarithm of
    their yearly energy over this one. `assumed` holds the attributes that were filled in, and `notes` any warnings.
    """

    given: dict[str, object]
    assumed: dict[str, object]
    kw: np.ndarray
    log_sd: float
    notes: tuple[str, ...]

    @property
    def yearly_kwh(self) -> float:
        return float(self.kw @ HOURS_IN_YEAR)

    @property
    def range_factor(self) -> float:
        return range_factor(self.log_sd)

    def member(self, name: str, latitude: float) -> AddedMember:
        """The building as a member of a study. South of the equator, the seasons are reversed.

        A study's range is symmetric and this one is not, so the spread is set to match its low end. The
        log-normal's own standard deviation would put that end below zero.
        """
        use = str({**self.given, **self.assumed}[USE]).lower()
        kind = _KIND_OF_USE.get(use, use.replace(" ", "-"))
        kind = kind if kind in kinds().index else BUSINESS
        return AddedMember(
            name.strip(),
            kinds()["category"][kind],
            tuple(by_month(self.kw, latitude < 0).ravel().tolist()),
            (1 - 1 / self.range_factor) / Z_P90,
            in_words({name: value for name, value in self.given.items() if name not in (WINTER, SUMMER)}),
            kind,
        )


def _attribute_in_words(name: str, value: Any) -> Message:
    if isinstance(value, str):
        return Message("{attribute}: {value}", attribute=label(name), value=label(value))
    if abs(value) >= 100:
        return Message("{attribute}: {value:.0f}", attribute=label(name), value=value)
    return Message("{attribute}: {value:.3g}", attribute=label(name), value=value)


def in_words(attributes: Mapping[str, object]) -> Message:
    """One attribute or more as one line of text."""
    items = (_attribute_in_words(name, value) for name, value in attributes.items())
    return reduce(lambda first, second: Message("{first}; {second}", first=first, second=second), items)


def _range_notes(fitted: Attribute, value: Any) -> list[str]:
    """Refuse a value of the wrong kind, and warn of one beyond those that were fitted on."""
    name = label(fitted.name)
    if fitted.levels:
        if value not in fitted.levels:
            raise InputError(
                Message(
                    "{attribute} must be one of {levels}, not {value}",
                    attribute=name,
                    levels=", ".join(fitted.levels),
                    value=repr(value),
                )
            )
        return []
    if not isinstance(value, int | float | np.number):
        raise InputError(Message("{attribute} must be a number, not {value}", attribute=name, value=repr(value)))
    if fitted.low <= float(value) <= fitted.high:
        return []
    if fitted.name == AREA:
        return [
            Message(
                "Floor area (m²) is outside what the model has seen ({low:,.0f} to {high:,.0f}), so trust this less.",
                low=fitted.low,
                high=fitted.high,
            )
        ]
    return [
        Message(
            "{attribute} is outside what the model has seen ({low:g} to {high:g}), so trust this less.",
            attribute=name,
            low=fitted.low,
            high=fitted.high,
        )
    ]


@dataclass(frozen=True, eq=False)
class BuildingModel:
    """`scores` are those of `Trial.scores`, `importance` is (24, attributes), and `log_sd` is by approach.

    `sites` holds the names of the sites that gave each use. It is empty if the buildings' sites were not known.
    """

    approaches: Approaches
    scores: pd.DataFrame
    importance: pd.DataFrame
    log_sd: dict[str, float]
    buildings: int
    sites: dict[str, list[str]]
    credit: str = ""

    @property
    def default_approach(self) -> str:
        """A model of many sites answers for a new one. One without sites answers for more of the same buildings."""
        return "typical" if self.sites else "regression"

    def attributes(self, approach: str) -> dict[str, Attribute]:
        """The attributes that an approach reads."""
        fitted = self.approaches.encoder.attributes
        return {name: each for name, each in fitted.items() if approach != "typical" or name in ATTRIBUTES}

    def estimate(self, attributes: Mapping[str, object], approach: str | None = None) -> Estimate:
        """The load of a building with these attributes. Only `floor_area_m2` is needed, and None is unknown."""
        approach = approach or self.default_approach
        given = {name: value for name, value in attributes.items() if not pd.isna(value)}
        encoder, table, notes = self.approaches.encoder, pd.DataFrame([given]), []
        for name, value in given.items():
            if (fitted := encoder.attributes.get(name)) is None:
                raise InputError(
                    Message(
                        "the model does not know {name}: it takes {attributes}",
                        name=repr(name),
                        attributes=", ".join(encoder.attributes),
                    )
                )
            notes += _range_notes(fitted, value)
        kw = self.approaches.predict(table, approach)[0]
        filled = encoder.filled(table).iloc[0]
        assumed = {name: filled[name] for name in self.attributes(approach) if name not in given}
        if len(self.sites.get(filled[USE], ())) == 1:
            notes.append(Message("All the measured buildings of this use are in one town, so trust this less."))
        return Estimate(given, assumed, kw, self.log_sd[approach], tuple(notes))

    def to_bytes(self) -> bytes:
        """The model file."""
        fitted = self.approaches
        arrays = {"importance": self.importance.to_numpy(), **nest("typical", vars(fitted.typical))}
        for name in ("hourly", "clustering", "peak"):
            arrays |= nest(name, getattr(fitted, name).to_arrays())
        about: dict[str, Any] = {
            "encoder": asdict(fitted.encoder),
            "scores": self.scores.to_dict("list"),
            "log_sd": self.log_sd,
        }
        about |= {"buildings": self.buildings, "sites": self.sites, "credit": self.credit}
        return pack(_KIND, _VERSION, arrays, about)

    @classmethod
    def from_bytes(cls, content: bytes, file: str = "building model") -> "BuildingModel":
        """Open a model file. A damaged or newer one raises `InputError`."""
        arrays, about = unpack(content, _KIND, _VERSION, file)
        with refusing_damage(_KIND, file):
            encoder = Encoder.from_dict(about["encoder"])
            hourly, peak = (Regression.from_arrays(under(name, arrays)) for name in ("hourly", "peak"))
            clustering = Clustering.from_arrays(under("clustering", arrays))
            approaches = Approaches(encoder, hourly, clustering, peak, Typical(**under("typical", arrays)))
            importance = pd.DataFrame(arrays["importance"], columns=list(encoder.attributes))
            scores = pd.DataFrame(about["scores"])
            return cls(
                approaches, scores, importance, about["log_sd"], about["buildings"], about["sites"], about["credit"]
            )


def fit_buildings(stock: Stock, seed: int = 0, credit: str = "", progress: Progress = no_progress) -> BuildingModel:
    """Score the approaches on buildings left out, then fit them to all.

    Buildings of one site are alike, and a new one is seldom on a site that was seen. So if the stock has sites,
    the scores and the range come from leaving out whole sites.
    """
    if len(stock) < LEAST_BUILDINGS:
        cause = Message(
            "a fit needs {least} buildings with both attributes and readings; there are {found}",
            least=LEAST_BUILDINGS,
            found=len(stock),
        )
        raise InputError([Problem(cause), *stock.notes])
    trial = cross_validate(stock, stock.sites, seed, progress)
    log_sd = {name: log_sd_of(trial.log_errors(name)) for name in APPROACHES}
    by_use = () if stock.sites is None else pd.Series(stock.sites).groupby(stock.attributes[USE].to_numpy())
    sites = {str(use): sorted(set(names)) for use, names in by_use}
    progress(0.85, Message("Fitting to all the buildings"))
    approaches = Approaches.fit(stock, seed)
    importance = importance_by_hour(stock, approaches.encoder, seed)
    return BuildingModel(approaches, trial.scores(), importance, log_sd, len(stock), sites, credit)


@cache
def shipped_buildings() -> BuildingModel:
    """The model that comes with lpcore."""
    return BuildingModel.from_bytes(SHIPPED_BUILDINGS.read_bytes(), SHIPPED_BUILDINGS.name)
