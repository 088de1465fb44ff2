"""Sharing that is counted every 30 or 15 minutes."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from lpcore.community.site import Site
from lpcore.demand.load import Load
from lpcore.errors import InputError
from lpcore.memo import Memo
from lpcore.sharing.keys import rule_in
from lpcore.sharing.within_hour.clouds import cloud_variance
from lpcore.sharing.within_hour.community import community_fluctuations
from lpcore.sharing.within_hour.model import variability_model
from lpcore.sharing.within_hour.trend import mismatch_variance
from lpcore.solar.weather import Weather
from lpcore.words import Message

SETTLEMENT_MINUTES = (60, 30, 15)
_FLUCTUATIONS: WeakKeyDictionary[Load, Memo] = WeakKeyDictionary()
"""Sizing asks about one load for many plants, so its fluctuations are kept for as long as it lives."""


@dataclass(frozen=True)
class Settlement:
    """A study's `settlement`. `model` is a variability model file of the user's own; without it, the shipped one."""

    minutes: int = 15
    model: bytes | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.minutes not in SETTLEMENT_MINUTES:
            raise InputError(
                Message("sharing is settled every 60, 30 or 15 minutes, not {minutes}", minutes=repr(self.minutes))
            )

    @property
    def note(self) -> str:
        """What a reader of the results should know."""
        return Message(
            "Sharing is counted every {minutes} minutes. Demand inside the hour is modelled, and so are the sun's "
            "steady rise and fall and passing clouds. Most of the measured homes and plants lost more than modelled, "
            "so real sharing is likely to be a little lower.",
            minutes=self.minutes,
        )

    def variance(self, load: Load, production_kwh: np.ndarray, site: Site, weather: Weather) -> np.ndarray:
        """By hour: the variance of load less production among the hour's settlement periods, as (kWh per hour)²."""
        if self.minutes == 60:
            return np.zeros(len(load.timeline))
        temp_air = weather.frame["temp_air"].to_numpy(dtype=float) if "temp_air" in weather.frame else None
        fluctuations = _FLUCTUATIONS.setdefault(load, Memo()).get(
            "fluctuations",
            (self.model, weather),
            lambda: community_fluctuations(load, variability_model(self.model), temp_air),
        )
        members, steps = fluctuations[f"variance_{self.minutes}"].to_numpy(), 60 // self.minutes
        # Like the trends, clouds are sized by the smaller of load and production.
        clouds = np.minimum(load.total, production_kwh) ** 2 * cloud_variance(production_kwh, steps)
        return members + mismatch_variance(load.total, production_kwh, steps) + clouds


def settlement_every(minutes: int, model: bytes | None = None, site: Site | None = None) -> Settlement | None:
    """What to give a study: None if that is what the country of its `site` does anyway."""
    model = None if minutes == 60 else model
    return None if site and not model and minutes == rule_in(site.country).minutes else Settlement(minutes, model)
