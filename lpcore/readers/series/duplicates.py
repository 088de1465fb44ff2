"""Readings that cannot all count: replaced, repeated, conflicting or negative."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.errors import Problem
from lpcore.readers.series.intervals import Intervals
from lpcore.readers.series.options import Options, ask
from lpcore.words import Message, Plural

_NOTES: dict[str, Callable[[int], str]] = {
    "replaced": lambda count: Plural(
        "{count:,} reading gave way to its later replacement",
        "{count:,} readings gave way to their later replacements",
        count,
    ),
    "repeated": lambda count: Plural(
        "{count:,} repeated reading was counted once", "{count:,} repeated readings were counted once", count
    ),
    "negative_gap": lambda count: Plural(
        "{count:,} negative value was left out", "{count:,} negative values were left out", count
    ),
    "negative_zero": lambda count: Plural(
        "{count:,} negative value was counted as zero", "{count:,} negative values were counted as zero", count
    ),
    "flipped": lambda count: Plural(
        "{count:,} value with a minus sign was taken as the energy, and any positive ones as zero",
        "{count:,} values with a minus sign were taken as the energy, and any positive ones as zero",
        count,
    ),
    "conflicting": lambda count: Plural(
        "{count:,} conflicting reading was left out", "{count:,} conflicting readings were left out", count
    ),
}


class Sieve:
    """Sifts one member's readings at a time, and keeps count. `files` are the names behind `Intervals.file`."""

    def __init__(self, files: list[str], options: Options) -> None:
        self._files, self._options = files, options
        self._rows: dict[tuple[str, str], list[int]] = defaultdict(list)

    @property
    def notes(self) -> list[Problem]:
        """What was left out or changed so far, by cause and file."""
        return [Problem(_NOTES[cause](len(rows)), file, min(rows)) for (cause, file), rows in self._rows.items()]

    def one_per_interval(self, readings: Intervals) -> Intervals:
        """In order of time, without those that are blank, replaced or repeated."""
        readings = readings.take(np.lexsort((readings.seconds, readings.start)))
        if readings.rank.any():
            best = pd.Series(readings.rank).groupby(np.cumsum(~_again(readings))).transform("max").to_numpy()
            readings = self._drop(readings, readings.rank < best, "replaced")
        readings = self._without_conflicts(self._drop(readings, np.isnan(readings.kwh)))
        return self._drop(readings, _again(readings), "repeated")

    def without_negatives(self, readings: Intervals, produced: bool = False) -> Intervals:
        """Negative values become zero, a gap or the energy itself, as the user says.

        What is `produced` may be written with a minus sign throughout, or dip below zero on standby.
        """
        if not (negative := readings.kwh < 0).any():
            return readings
        answer = self._options.negatives
        if produced and answer is None:
            share = -readings.kwh[negative].sum() / np.nansum(np.abs(readings.kwh))
            answer = "flip" if share > 0.95 else "zero" if share < 0.05 or negative.sum() < 4 else None
        if answer is None:
            place = self._place(readings, int(np.argmax(negative)))
            raise ask(Message("This value is negative. What do negative values mean?"), "negatives", *place)
        if answer == "gap":
            return self._drop(readings, negative, "negative_gap")
        self._count(readings, negative, "flipped" if answer == "flip" else "negative_zero")
        return replace(readings, kwh=np.maximum(-readings.kwh if answer == "flip" else readings.kwh, 0))

    def _without_conflicts(self, readings: Intervals) -> Intervals:
        again = _again(readings)
        differs = again & ~np.isclose(readings.kwh, np.roll(readings.kwh, 1), rtol=1e-9, atol=1e-9)
        if not differs.any():
            return readings
        if self._options.repeats is None:
            second = int(np.argmax(differs))
            file, row = self._place(readings, second - 1)
            question = Message(
                "This reading differs from the one for the same time in {file}, row {row}. Which counts?",
                file=file,
                row=row,
            )
            raise ask(question, "repeats", *self._place(readings, second))
        interval = np.cumsum(~again)
        loses = {"first": again, "last": np.roll(again, -1), "gap": np.ones_like(again)}[self._options.repeats]
        return self._drop(readings, np.isin(interval, interval[differs]) & loses, "conflicting")

    def _drop(self, readings: Intervals, rows: np.ndarray, cause: str = "") -> Intervals:
        """Blank readings go without a note."""
        self._count(readings, rows & np.isfinite(readings.kwh), cause)
        return readings.take(~rows) if rows.any() else readings

    def _count(self, readings: Intervals, rows: np.ndarray, cause: str) -> None:
        for file, row in zip(readings.file[rows].tolist(), readings.row[rows].tolist(), strict=True):
            self._rows[cause, self._files[file]].append(row)

    def _place(self, readings: Intervals, position: int) -> tuple[str, int]:
        return self._files[readings.file[position]], int(readings.row[position])


def _again(readings: Intervals) -> np.ndarray:
    """Whether each of the sorted readings is for the same interval as the one before."""
    return (np.diff(readings.start, prepend=-1) == 0) & (np.diff(readings.seconds, prepend=-1) == 0)
