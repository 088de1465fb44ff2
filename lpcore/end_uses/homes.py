"""An average home's electricity by end use, hour by hour, from the weather and the country's habits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.end_uses.devices import Activities, shipped_devices
from lpcore.end_uses.heat import cop, felt_temperature, heat_demand
from lpcore.solar.weather import Weather, air_temperature, weather_on

END_USES = ("cooling", "ict", "lighting", "mechanical", "process_heat", "hot_water", "space_heating")

# Eurostat has one figure for lighting and appliances. It is split as for the UK in Schlemminger's Table A2, TWh.
_APPLIANCES_TWH = {"electronics": 25.30, "fridge": 33.49, "lighting": 12.65, "washing_machine": 6.70}
# Each column: end use, device, Eurostat's use, and its share of that use (Schlemminger's Table 2 and Eq. 6).
_COLUMNS = (
    ("space_heating", "space_heating", "space_heating", 1.0),
    ("hot_water", "hot_water", "water_heating", 1.0),
    ("process_heat", "cooking", "cooking", 0.55),
    ("process_heat", "dishwasher", "cooking", 0.23),
    ("process_heat", "washing_machine", "cooking", 0.22),
    ("cooling", "air_conditioning", "space_cooling", 1.0),
    *(
        (use, device, "lighting_appliances", twh / sum(_APPLIANCES_TWH.values()))
        for use, (device, twh) in zip(
            ("ict", "cooling", "lighting", "mechanical"), _APPLIANCES_TWH.items(), strict=True
        )
    ),
)
_MOVABLE = ["dishwasher", "washing_machine", "hot_water"]
_COOLING_FROM_C = 22.0
_LEAST_YEARLY_MEAN = {"space_heating": 0.002, "air_conditioning": 0.3}
"""Unscaled means of a mild climate. Below them a use shrinks, so that a few days never carry a nation's share."""


@dataclass(frozen=True, eq=False)
class Homes:
    """The end-use model over a timeline. `weather` covers exactly its hours, and `activities` are the user's own."""

    timeline: Timeline
    site: Site
    weather: Weather
    activities: Activities = ()

    @cached_property
    def _frame(self) -> pd.DataFrame:
        return self.weather.frame.assign(temp_air=air_temperature(self.weather.frame, self.site))

    @cached_property
    def _year(self) -> "Homes":
        """What yearly amounts are scaled on: these hours if they span a year, else a year of estimated weather."""
        if len(self.timeline.months) >= 12:
            return self
        number = self.timeline.months[0].year
        year = replace(self.timeline, first=f"{number}-01", last=f"{number}-12")
        return Homes(year, self.site, weather_on(year, self.site, None), self.activities)

    def _yearly_sums(self, hourly: pd.DataFrame) -> pd.Series:
        calendar = self.timeline.calendar_month
        years_with_month = np.bincount(calendar)[calendar]
        return hourly.mul(1 / years_with_month[self.timeline.month], axis=0).sum()

    @cached_property
    def _heat(self) -> pd.DataFrame:
        return heat_demand(self._frame)

    @cached_property
    def _heat_pump(self) -> pd.DataFrame:
        return self._heat.div(cop(self._frame["temp_air"].to_numpy()), axis=0)

    @cached_property
    def _unscaled(self) -> pd.DataFrame:
        devices, frame = shipped_devices(), self._frame
        activity = devices.activities(self.site.country, self.activities)
        power = {name: devices.power(name, days[self.timeline.slot], frame) for name, days in activity.items()}
        # Rooms follow the air with a lag, and are mostly cooled while somebody is in.
        indoors = (frame["temp_air"] + felt_temperature(frame["temp_air"])) / 2
        cooling = (indoors - _COOLING_FROM_C).clip(lower=0) * (1 + activity["lighting"][self.timeline.slot]) / 2
        return self._heat_pump.assign(**power, air_conditioning=cooling)

    @cached_property
    def _by_use_and_device(self) -> pd.DataFrame:
        shares, year = shipped_devices().shares(self.site.country), self._year
        mean = year._yearly_sums(year._unscaled) / 8760
        return pd.DataFrame(
            {
                (use, device): self._unscaled[device]
                * (part * shares[source] / max(mean[device], _LEAST_YEARLY_MEAN.get(device, 1e-9)))
                for use, device, source, part in _COLUMNS
            }
        )

    @cached_property
    def by_end_use(self) -> pd.DataFrame:
        """Load with a column for each of `END_USES`, relative to the home's mean load over a year."""
        return pd.DataFrame({use: self._by_use_and_device[use].sum(axis=1) for use in END_USES})

    @cached_property
    def movable_share(self) -> np.ndarray:
        """The share of each hour's load that is washing or water heating."""
        load = self._by_use_and_device.droplevel(0, axis=1)
        return (load[_MOVABLE].sum(axis=1) / load.sum(axis=1)).to_numpy()

    def heat_pump_kwh(self, yearly_heat_kwh: float) -> pd.DataFrame:
        """Hourly electricity for `space_heating` and `hot_water`, of a heat pump that gives this much heat a year."""
        return self._heat_pump * (yearly_heat_kwh / self._year._yearly_sums(self._year._heat).sum())
