"""A building's load by the minute: its wavelet decomposition, and each hour's variability (Moayedi, Algorithm 1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pywt

from lpcore.errors import InputError, Problem
from lpcore.sharing.within_hour.model import METRICS
from lpcore.words import Message

_WAVELET, _LEVEL = "db4", 6
_LEAST_MINUTES_IN_HOUR = 54
_LEAST_HOURS = 24


def base_load(kw: np.ndarray) -> np.ndarray:
    """The level-6 db4 approximation of a series without gaps: what changes more slowly than about 64 minutes."""
    approximation, *details = pywt.wavedec(np.array(kw), _WAVELET, level=_LEVEL)
    return pywt.waverec([approximation, *map(np.zeros_like, details)], _WAVELET)[: len(kw)]


def variability_metrics(variability_kw: np.ndarray) -> pd.DataFrame:
    """`METRICS` for each row of minutes."""
    size = np.abs(variability_kw)
    columns = (
        np.median(size, axis=1),
        size.mean(axis=1),
        np.sqrt(np.mean(size**2, axis=1)),
        variability_kw.max(axis=1),
        variability_kw.min(axis=1),
        np.percentile(size, 95, axis=1),
    )
    return pd.DataFrame(dict(zip(METRICS, columns, strict=True)))


def period_means(kw: np.ndarray, minutes: int) -> np.ndarray:
    """From rows of 60 minutes to rows of longer periods."""
    return kw.reshape(len(kw), -1, minutes).mean(axis=2)


@dataclass(frozen=True, eq=False)
class MinuteLoad:
    """Mean power in kW by the zone-aware start of the minute, in local time. Minutes may be absent or NaN.

    `notes` lists what a reader assumed.
    """

    kw: pd.Series
    notes: tuple[Problem, ...] = ()

    def __post_init__(self) -> None:
        index = self.kw.index
        if not isinstance(index, pd.DatetimeIndex) or index.tz is None:
            raise InputError(Message("minute readings need times with a time zone"))
        if not (index.is_unique and index.is_monotonic_increasing):
            raise InputError(Message("minute readings must be in order of time, with each minute once"))
        if (self.kw < 0).any() or np.isinf(self.kw).any():
            raise InputError(Message("minute readings must be finite and not negative"))
        if not (self.kw > 0).any() or self._complete.sum() < _LEAST_HOURS:
            raise InputError(
                Message(
                    "at least {hours} hours need a reading for nearly every minute, and not all zero",
                    hours=_LEAST_HOURS,
                )
            )

    @cached_property
    def _regular(self) -> pd.Series:
        """Every minute of every hour that the readings touch."""
        first, last = self.kw.index[[0, -1]]
        start, end = first - pd.Timedelta(minutes=first.minute), last + pd.Timedelta(minutes=59 - last.minute)
        times = pd.date_range(start, end, freq="min", name="time")
        return self.kw.astype(float).reindex(times[: len(times) // 60 * 60])

    @cached_property
    def _complete(self) -> np.ndarray:
        return self._regular.notna().to_numpy().reshape(-1, 60).sum(axis=1) >= _LEAST_MINUTES_IN_HOUR

    @cached_property
    def decomposed(self) -> pd.DataFrame:
        """`kw = base_kw + variability_kw` by minute. Short gaps are interpolated, and other hours are NaN."""
        kw = self._regular.interpolate(limit_direction="both")
        base = base_load(kw.to_numpy())
        table = pd.DataFrame({"kw": kw, "base_kw": base, "variability_kw": kw - base})
        table.loc[~self._complete.repeat(60)] = np.nan
        return table

    @cached_property
    def by_hour_kw(self) -> np.ndarray:
        """Power shaped (hours, 60)."""
        return self.decomposed["kw"].to_numpy().reshape(-1, 60)

    @cached_property
    def hourly(self) -> pd.DataFrame:
        """By hour: the mean `kw`, `METRICS` and `FLUCTUATIONS`. Incomplete hours are NaN."""
        kw, times = self.by_hour_kw, self.decomposed.index
        table = variability_metrics(self.decomposed["variability_kw"].to_numpy().reshape(-1, 60)).set_index(times[::60])
        mean = kw.mean(axis=1)
        table["kw"], table["rise_kw"], table["fall_kw"] = mean, kw.max(axis=1) - mean, mean - kw.min(axis=1)
        for minutes in (1, 15, 30):
            table[f"variance_{minutes}"] = period_means(kw, minutes).var(axis=1)
        return table
