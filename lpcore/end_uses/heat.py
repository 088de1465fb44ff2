"""Space heating and hot water from BDEW's standard gas profile, and heat pumps' COP (Schlemminger Eqs. 7-12)."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

# A, B, C, D, mh, bh, mw, bw by house type and windiness: variants 33 and 34 of HEF and HMF in appendix 6 of BDEW's
# "Abwicklung von Standardlastprofilen Gas". demandlib has the hourly factors, but only the older, pure sigmoid.
_SIGMOIDS = {
    ("EFH", False): (1.6209544, -37.1833141, 5.6727847, 0.0716431, -0.0495700, 0.8401015, -0.0022090, 0.1074468),
    ("MFH", False): (1.2328655, -34.7213605, 5.8164304, 0.0873352, -0.0409284, 0.7672920, -0.0022320, 0.1199207),
    ("EFH", True): (1.3819663, -37.4124155, 6.1723179, 0.0396284, -0.0672159, 1.1167138, -0.0019982, 0.1355070),
    ("MFH", True): (1.0443538, -35.0333754, 6.2240634, 0.0502917, -0.0535830, 0.9995901, -0.0021758, 0.1633299),
}
_POLE_C = 40.0
_WINDY_M_S = 4.4
_CLASS_LIMITS_C = np.arange(-15, 26, 5)
_AVERAGE_BUILDING_CLASS = 11
_SINK_SHARES = {58.0: 0.67, 40.0: 0.33}
_AIR_SOURCE_SHARE = 0.72
_GROUND_C = 10.0


@cache
def _hour_factors(house: str) -> np.ndarray:
    """Each hour's share of the day's heat, shaped (24, temperature classes)."""
    with (files("demandlib") / "bdew" / "bdew_data" / "shlp_hour_factors.csv").open("rb") as stream:
        table = pd.read_csv(stream)
    rows = table[(table["shlp_type"] == house) & (table["building_class"] == _AVERAGE_BUILDING_CLASS)]
    return rows.sort_values("hour_of_day").filter(like="temp_intervall").to_numpy()


def day_numbers(times: pd.DatetimeIndex) -> np.ndarray:
    """Each hour's local day, counted from 0."""
    return pd.factorize(times.tz_localize(None).normalize())[0]


def felt_temperature(temp_air: pd.Series) -> np.ndarray:
    """By hour, °C: the day's mean with the three days before at halving weights (Eq. 9)."""
    day = day_numbers(temp_air.index)
    daily = np.bincount(day, temp_air) / np.bincount(day)
    return np.convolve(np.pad(daily, (3, 0), "edge"), np.array([8, 4, 2, 1]) / 15, "valid")[day]


def heat_demand(weather: pd.DataFrame) -> pd.DataFrame:
    """Hourly `space_heating` and `hot_water` heat of a half-and-half mix of houses and flats (Eqs. 7, 8 and 10).

    Together they sum to about 1 over a day of 8 °C. `weather` has `temp_air` and perhaps `wind_speed`, by local hour.
    """
    windy = bool("wind_speed" in weather and weather["wind_speed"].mean() > _WINDY_M_S)
    theta = np.minimum(felt_temperature(weather["temp_air"]), _POLE_C - 1)
    hour, warmth = weather.index.hour, np.searchsorted(_CLASS_LIMITS_C, theta)
    total, water = np.zeros((2, len(weather)))
    for house in ("EFH", "MFH"):
        a, b, c, d, mh, bh, mw, bw = _SIGMOIDS[house, windy]
        # BDEW's SigLinDe: a sigmoid of the temperature, plus the higher of a heating line and a hot-water line.
        daily = a / (1 + (b / (theta - _POLE_C)) ** c) + d + np.maximum(mh * theta + bh, mw * theta + bw)
        total += daily * _hour_factors(house)[hour, warmth] / 2
        # Hot water is what is left without the sigmoid, and stops rising below 15 °C.
        water += (d + mw * np.maximum(theta, 15) + bw) * _hour_factors(house)[hour, -1] / 2
    return pd.DataFrame({"space_heating": np.maximum(total - water, 0), "hot_water": water}, weather.index)


def cop(temp_air: np.ndarray) -> np.ndarray:
    """Heat per unit of electricity at these °C, for Germany's mix of air- and ground-source pumps (Eqs. 11, 12)."""
    electricity = np.zeros(np.shape(temp_air))
    for sink, share in _SINK_SHARES.items():
        # Beyond a lift of 96 K the parabola would rise again.
        air, ground = np.clip(sink - temp_air, 0, 96), sink - _GROUND_C
        electricity += share * _AIR_SOURCE_SHARE / (6.81 - 0.121 * air + 0.00063 * air**2)
        electricity += share * (1 - _AIR_SOURCE_SHARE) / (8.77 - 0.15 * ground + 0.000734 * ground**2)
    return 1 / electricity
