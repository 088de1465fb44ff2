"""What if homes get heat pumps, or wash and heat water when the sun shines?"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.members import HOUSEHOLD
from lpcore.community.site import Site
from lpcore.demand.load import Load, Part
from lpcore.end_uses.devices import Activities, checked_activities
from lpcore.end_uses.homes import Homes
from lpcore.end_uses.shifting import shifted, shifted_part
from lpcore.errors import InputError, require_range
from lpcore.solar.weather import Weather
from lpcore.words import Message, Plural

MOST_HEAT_KWH = 100_000
# Assumed relative standard deviations of a heat pump's yearly electricity: common to all homes, and of each home.
_COMMON_SD, _OWN_SD = 0.2, 0.35


def count_homes(load: Load) -> int:
    """How many members are households."""
    return sum(len(part.members) for part in load.parts if part.category == HOUSEHOLD)


@dataclass(frozen=True)
class WhatIf:
    """A change to the homes' load, for `Study.what_if`.

    `heat_pumps` homes replace a fuel boiler that gives `heat_kwh` of heat a year, for rooms and hot water.
    `shifted_share`, 0 to 1, of the washing and water heating outside sunny hours moves into them.
    `activities` replace the country's daily habits for the devices that they name.
    """

    heat_pumps: int = 0
    heat_kwh: float = 10_000.0
    shifted_share: float = 0.0
    activities: Activities = ()

    def __post_init__(self) -> None:
        require_range(Message("the number of heat pumps"), self.heat_pumps, 0, 10**7)
        if self.heat_pumps != int(self.heat_pumps):
            raise InputError(
                Message("the number of heat pumps must be a whole number, not {number}", number=self.heat_pumps)
            )
        require_range(Message("a home's yearly heat demand"), self.heat_kwh, 0, MOST_HEAT_KWH, " kWh")
        require_range(Message("the share moved to sunny hours"), 100 * self.shifted_share, 0, 100, "%")
        object.__setattr__(self, "heat_pumps", int(self.heat_pumps))
        object.__setattr__(self, "activities", checked_activities(self.activities))

    @property
    def changes_load(self) -> bool:
        return bool(self.heat_pumps or self.shifted_share)

    @property
    def description(self) -> str:
        """The change in plain words, to follow a colon."""
        if self.heat_pumps and self.shifted_share:
            return Plural(
                "{count:,} home gets a heat pump ({kwh:,.0f} kWh of heat per home a year) "
                "and {share:.0%} of washing and water heating moves to sunny hours",
                "{count:,} homes get heat pumps ({kwh:,.0f} kWh of heat per home a year) "
                "and {share:.0%} of washing and water heating moves to sunny hours",
                self.heat_pumps,
                kwh=self.heat_kwh,
                share=self.shifted_share,
            )
        if self.heat_pumps:
            return Plural(
                "{count:,} home gets a heat pump ({kwh:,.0f} kWh of heat per home a year)",
                "{count:,} homes get heat pumps ({kwh:,.0f} kWh of heat per home a year)",
                self.heat_pumps,
                kwh=self.heat_kwh,
            )
        if self.shifted_share:
            return Message("{share:.0%} of washing and water heating moves to sunny hours", share=self.shifted_share)
        return Message("nothing changes")

    def apply(self, load: Load, site: Site, weather: Weather) -> Load:
        """The changed load. Heat pumps join as one more member, the last, and their hot water is moved too."""
        if self.heat_pumps > count_homes(load):
            raise InputError(
                Message(
                    "the what-if has more heat pumps ({pumps:,}) than the community has homes ({homes:,}): "
                    "lower the number of heat pumps",
                    pumps=self.heat_pumps,
                    homes=count_homes(load),
                )
            )
        homes = Homes(load.timeline, site, weather, self.activities)
        if self.shifted_share:
            share, ghi = self.shifted_share * homes.movable_share, weather.frame["ghi"]
            parts = (shifted_part(p, load.timeline, share, ghi) if p.category == HOUSEHOLD else p for p in load.parts)
            load = replace(load, parts=tuple(parts))
        return load.plus(self._heat_pump_part(load, homes)) if self.heat_pumps else load

    def _heat_pump_part(self, load: Load, homes: Homes) -> Part:
        count, hours = self.heat_pumps, len(load.timeline)
        kwh = homes.heat_pump_kwh(self.heat_kwh)
        water = shifted(kwh["hot_water"].to_numpy(), self.shifted_share, homes.weather.frame["ghi"])
        name: str = Plural("What-if: {count:,} heat pump", "What-if: {count:,} heat pumps", count)
        while name in load.members:
            name = Message("{member} (new)", member=name)
        scatter = next(part.scatter for part in load.parts if part.category == HOUSEHOLD)
        return Part(
            pd.Index([name], dtype=object, name="member"),
            HOUSEHOLD,
            count * (kwh["space_heating"].to_numpy() + water)[None],
            np.arange(hours),
            np.ones(hours),
            np.zeros(hours, dtype=int),
            np.full((1, len(load.timeline.months)), np.hypot(_COMMON_SD, _OWN_SD / np.sqrt(count))),
            # One row stands for many homes, whose hourly noise partly cancels.
            replace(scatter, square=scatter.square / count, persistence=1.0),
        )
