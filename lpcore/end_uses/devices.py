"""The fitted part of the model: a network per device, and each country's daily activities and yearly shares."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, under, unpack
from lpcore.community.timeline import SLOTS
from lpcore.demand.learning.predictors import predictor_from_arrays
from lpcore.errors import InputError
from lpcore.resources import DATA_DIR
from lpcore.words import Message

SHIPPED_DEVICES = DATA_DIR / "end_uses.npz"
DEVICES_KIND, DEVICES_VERSION = "end-use model", 1

NETWORK_OF = {
    "lighting": "lighting",
    "cooking": "cooking",
    "electronics": "electronics",
    "fridge": "fridge",
    "dishwasher": "washing",
    "washing_machine": "washing",
}
"""The survey behind the networks has one column for all washing, so two devices share a network."""
DEVICES = tuple(NETWORK_OF)
DEVICE_OF = {network: device for device, network in NETWORK_OF.items()}
"""For each network, the device whose activity it is fitted with."""
SURVEY_COUNTRY, EUROPE = "GB", "EU"
EUROSTAT_USES = ("space_heating", "water_heating", "cooking", "space_cooling", "lighting_appliances")

Activities = tuple[tuple[str, tuple[float, ...]], ...]
"""Pairs of a device and its 72 typical-day values in any unit. For lighting: how many are at home and awake."""

_NEIGHBOURS = {
    "DE": "AT CH CZ DK LI NO PL SE SI SK",
    "BE": "LU NL",
    "FR": "MC",
    "IT": "MT SM VA",
    "ES": "AD PT",
    "GR": "CY",
    "BG": "AL BA HR HU MD ME MK RO RS XK",
    "EE": "FI",
}


def checked_activities(activities: Activities) -> Activities:
    """The same as nested tuples, or an `InputError`."""
    for device, values in activities:
        if device not in DEVICES:
            raise InputError(
                Message("unknown device {device}: use {devices}", device=repr(device), devices=", ".join(DEVICES))
            )
        if len(values) != SLOTS or not (np.isfinite(values).all() and min(values) >= 0 and max(values) > 0):
            raise InputError(
                Message(
                    "the activity of {device} must be {slots} values, none negative and not all zero",
                    device=device,
                    slots=SLOTS,
                )
            )
    return tuple((device, tuple(map(float, values))) for device, values in activities)


def weather_input(network: str) -> str:
    """The one weather column that a network sees."""
    return "ghi" if network == "lighting" else "temp_air"


def waves(hours: np.ndarray, harmonics: int) -> np.ndarray:
    """A Fourier basis of the day, shaped (hours, 1 + 2 * harmonics)."""
    angle = np.outer(hours, np.arange(1, harmonics + 1)) * 2 * np.pi / 24
    return np.column_stack([np.ones(len(hours)), np.cos(angle), np.sin(angle)])


def with_weekly_mean_one(typical_days: np.ndarray) -> np.ndarray:
    """72 typical-day values, scaled so that an ordinary week averages 1."""
    return typical_days / np.average(typical_days, weights=np.repeat([5, 1, 1], 24))


def activity_from_waves(coefficients: np.ndarray) -> np.ndarray:
    """72 typical-day values from Fourier coefficients for workdays and for days off, shaped (2, terms)."""
    days = coefficients @ waves(np.arange(24) + 0.5, coefficients.shape[1] // 2).T
    return with_weekly_mean_one(np.maximum(days[[0, 1, 1]], 0).ravel())


@dataclass(frozen=True, eq=False)
class Devices:
    """Keys are `network/NAME/...`, `range/NAME`, `activity/COUNTRY/DEVICE` and `shares/COUNTRY`."""

    arrays: Arrays

    def habits_from(self, country: str) -> str:
        """The country whose daily activities are used: itself, a neighbour, or else England."""
        if f"activity/{country}/cooking" in self.arrays:
            return country
        return next((source for source, others in _NEIGHBOURS.items() if country in others.split()), SURVEY_COUNTRY)

    def shares_from(self, country: str) -> str:
        """The country whose yearly shares are used: itself, or else the European Union."""
        return country if f"shares/{country}" in self.arrays else EUROPE

    def shares(self, country: str) -> dict[str, float]:
        """The share of homes' yearly electricity that goes to each of `EUROSTAT_USES`."""
        return dict(zip(EUROSTAT_USES, self.arrays[f"shares/{self.shares_from(country)}"].tolist(), strict=True))

    def activities(self, country: str, own: Activities = ()) -> dict[str, np.ndarray]:
        """Each device's typical days, with a weekly mean of 1. England's fill in what a country lacks."""
        fitted = under(f"activity/{SURVEY_COUNTRY}", self.arrays)
        fitted |= under(f"activity/{self.habits_from(country)}", self.arrays)
        activities = {device: activity_from_waves(fitted[device]) for device in DEVICES}
        return activities | {device: with_weekly_mean_one(np.array(values)) for device, values in own}

    def power(self, device: str, activity: np.ndarray, weather: pd.DataFrame) -> np.ndarray:
        """A device's unscaled load for each row of `weather` and value of `activity`.

        A network is not asked beyond the inputs that it was fitted on. There, the weather has no further effect
        and load is proportional to activity.
        """
        name = NETWORK_OF[device]
        x = np.column_stack([activity, weather[weather_input(name)]]).clip(*self.arrays[f"range/{name}"])
        load = predictor_from_arrays(under(f"network/{name}", self.arrays)).predict(x)[:, 0]
        return np.maximum(load, 0) * np.divide(activity, x[:, 0], out=np.ones(len(x)), where=x[:, 0] > 0)


@cache
def shipped_devices() -> Devices:
    """The networks, activities and shares that come with lpcore."""
    return Devices(unpack(SHIPPED_DEVICES.read_bytes(), DEVICES_KIND, DEVICES_VERSION, SHIPPED_DEVICES.name)[0])
