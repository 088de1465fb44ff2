"""One member's stamped values as intervals, and intervals as whole hours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.readers.cells import Rows
from lpcore.readers.series.stamps import HOUR, commonest

_SETTLED_SECONDS = 6 * HOUR


@dataclass(frozen=True, eq=False)
class Intervals:
    """By reading: its `start` in UTC seconds, its length, its energy, and its `place` for `Findings`.

    Of two readings for one interval, the higher `rank` replaces the other.
    """

    start: np.ndarray
    seconds: np.ndarray
    kwh: np.ndarray
    rank: np.ndarray
    place: np.ndarray

    def take(self, rows: Rows) -> "Intervals":
        return Intervals(*(array[rows] for array in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Intervals"]) -> "Intervals":
        return cls(*(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])))


def lengths(utc: np.ndarray, known: np.ndarray, ends: bool, power: bool, step_of_file: float) -> np.ndarray:
    """Each stamp's interval in seconds, from the spacing of the stamps. `known` marks those with a value.

    The step may change. A longer one must hold for six hours, or gaps would pass for it and energy come out short;
    for mean power that risk is not there. Stamps without a value count only if they lie on the usual step.
    """
    if len(utc) > 3 and (np.diff(utc) == utc[1] - utc[0]).all() and utc[1] > utc[0]:
        return np.full(len(utc), utc[1] - utc[0])
    mirrored = -utc if ends else utc
    times = np.unique(mirrored)
    if len(times) < 4:
        return np.full(len(utc), np.diff(times).min(initial=int(step_of_file)))
    usual = commonest(np.diff(times))
    on_step = (mirrored - mirrored[np.argmax(known)]) % usual == 0
    times = np.unique(mirrored[known | on_step])
    spacing = np.diff(times, append=times[-1] + 1)
    run = np.cumsum(np.diff(spacing, prepend=0) != 0)
    count = np.bincount(run)[run]
    held = (count >= 2) if power else (count >= 3) & ((spacing < usual) | (count * spacing >= _SETTLED_SECONDS))
    settled = (spacing == usual) | (held & (spacing <= HOUR))
    step = pd.Series(np.where(settled, spacing, np.nan)).ffill().bfill().fillna(usual).to_numpy()
    return step[np.searchsorted(times, mirrored).clip(max=len(times) - 1)]


def stated_lengths(seconds: np.ndarray) -> np.ndarray:
    """Lengths from a file's own start and end times, which may end a minute early or span a change of the clock."""
    usual = commonest(seconds[np.isfinite(seconds)])
    off = (seconds - usual) % (24 * HOUR)
    seconds = np.where(np.isnan(seconds) | (off == HOUR) | (off == 23 * HOUR), usual, seconds)
    return np.where(np.isin(seconds, (540, 840, 1740, 3540)), seconds + 60, seconds)


def hour_sums(start: np.ndarray, seconds: np.ndarray, amount: np.ndarray, first: int, hours: int) -> np.ndarray:
    """The amount and the seconds covered in each hour from `first`. An interval over two is split between them."""
    hour, into = np.divmod(start - first, HOUR)
    inside = np.minimum(seconds, HOUR - into)
    sums = np.zeros((2, hours + 1))
    for shift, part in enumerate((inside, seconds - inside)):
        sums[0] += np.bincount(hour + shift, amount * part / seconds.clip(1), hours + 1)
        sums[1] += np.bincount(hour + shift, part, hours + 1)
    return sums[:, :hours]


def whole_hours(readings: Intervals, first: int, hours: int) -> tuple[np.ndarray, np.ndarray]:
    """kWh in the hours that the readings cover exactly, NaN in the others, and all the kWh that fell in each."""
    kwh, covered = hour_sums(readings.start, readings.seconds, readings.kwh, first, hours)
    whole = np.where(covered == HOUR, kwh, np.nan)
    if (covered > HOUR).any():
        # The same hours can come at two steps, from two exports.
        for seconds in np.unique(readings.seconds)[:10]:
            part = readings.take(readings.seconds == seconds)
            own, covers = hour_sums(part.start, part.seconds, part.kwh, first, hours)
            whole = np.where(np.isnan(whole) & (covers == HOUR), own, whole)
    return whole, np.where(covered > 0, kwh, np.nan)
