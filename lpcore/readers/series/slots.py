"""A day's intervals as columns, headed by their times or numbered."""

import re
from itertools import groupby

import numpy as np

from lpcore.readers.series import words
from lpcore.readers.series.stamps import DAY, HOUR, parse_clock

STEP_BY_COUNT = {25: HOUR, 50: 1800, 100: 900, 150: 600, 300: 300, 1500: 60}
"""The length of an interval, by the most that a day can have of them."""
_RENAMED_SLOT = re.compile(r"\D?_?(\d\d?)[\W_]?(\d\d)(?:[\W_]*(\d\d?)[\W_]?(\d\d))?")
_QUARTER_OF_HOUR = re.compile(r"^H(\d\d?)Q([1-4])$")
_SLOT = re.compile(r"(|ea|e|h|hh|q|qh|p|v|t|kwh|ora|hora|hour|heure|stunde|period|periodo|quarto|value|valore) ?(\d+)")


def find_slots(names: list[str]) -> tuple[list[int], np.ndarray, bool] | None:
    """The columns that are a day's intervals, their clock, offset and length, and whether they are numbered."""
    clocks = np.array([parse_clock(re.sub(r"^(1899|1900|1970)\S*T|\s*\(.*\)$", "", name)) for name in names])
    if len(timed := np.flatnonzero(np.isfinite(clocks[:, 0]))) >= 12:
        return timed.tolist(), clocks[timed].T, False
    # A program that renames headers writes 00:00-00:15 as 00_00_00_15 or 0000-0015.
    parts = [_RENAMED_SLOT.fullmatch(name) for name in names]
    texts = [f"{part[1]}:{part[2]}" + (f"-{part[3]}:{part[4]}" if part[3] else "") if part else "" for part in parts]
    clocks = np.array([parse_clock(text) for text in texts])
    timed = np.flatnonzero(np.isfinite(clocks[:, 0]))
    if len(timed) >= 24 and (np.diff(clocks[timed, 0]) % DAY == DAY / len(timed)).all():
        return timed.tolist(), clocks[timed].T, False
    names = [_QUARTER_OF_HOUR.sub(lambda found: str(int(found[1]) * 4 - 4 + int(found[2])), name) for name in names]
    found = [(at, _SLOT.fullmatch(" ".join(words.words(words.without_unit(name))))) for at, name in enumerate(names)]
    for _, group in groupby(((at, match) for at, match in found if match), key=lambda pair: pair[1][1]):
        positions, numbers = zip(*((at, int(match[2])) for at, match in group), strict=True)
        step = next((step for most, step in STEP_BY_COUNT.items() if 0.92 * most <= len(numbers) <= most), None)
        if step and numbers[0] <= 1 and (np.diff(numbers) == 1).all():
            count = len(numbers)
            return list(positions), np.array([np.arange(count) * step, [np.nan] * count, [step] * count]), True
    return None
