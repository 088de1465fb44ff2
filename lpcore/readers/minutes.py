"""Read one building's power by the minute, in any layout that the meter reader takes."""

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.questions import Question
from lpcore.readers.series.duplicates import Sieve
from lpcore.readers.series.intervals import Intervals, commonest
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import CONSUMPTION
from lpcore.readers.series.sheet import Sheet, read_sheets
from lpcore.readers.source import Files, as_sources
from lpcore.variability.minutes import MinuteLoad
from lpcore.words import Message, Plural


def read_minutes(files: Files, timezone: str, **answers: str | None) -> MinuteLoad:
    """Mean kW by minute, from readings a minute apart or closer, in `timezone`. Several in one minute are averaged.

    A doubt raises a `Question`, as in `read_meters`. `member` chooses among several buildings.
    """
    options = Options(timezone, **answers)
    sheets, notes = read_sheets(as_sources(files), CONSUMPTION, options)
    names = [sheet.grid_name for sheet in sheets]
    readings = _one_building(sheets, options.member)
    if (step := commonest(readings.seconds)) > 60:
        cause = Message(
            "the readings are {minutes:.3g} minutes apart, and this needs one at least every minute", minutes=step / 60
        )
        raise InputError(cause, names[0])
    sieve = Sieve(names, options)
    readings = sieve.without_negatives(readings)
    readings = readings.take(readings.seconds <= 60)
    notes += sieve.notes
    sums = pd.DataFrame({"kwh": readings.kwh, "seconds": readings.seconds})
    sums = sums.groupby(readings.start // 60).sum()
    limits.require_years(60 * (sums.index.max() - sums.index.min()), limits.MINUTE_YEARS, names[0])
    if repeated := int((sums["seconds"] >= 120).sum()):
        cause = Plural(
            "{count:,} minute was given more than once, and its mean was taken",
            "{count:,} minutes were given more than once, and their mean was taken",
            repeated,
        )
        notes.append(Problem(cause, names[0]))
    times = pd.to_datetime(sums.index * 60, unit="s", utc=True).tz_convert(timezone)
    mean_kw = sums["kwh"] * 3600 / sums["seconds"]
    try:
        return MinuteLoad(mean_kw.set_axis(times), tuple(dict.fromkeys(notes)))
    except InputError as error:
        raise InputError(error.message, names[0]) from None


def _one_building(sheets: list[Sheet], member: str | None) -> Intervals:
    """The readings that have a value. Files that name nobody are parts of one series."""
    named = list(dict.fromkeys(name for sheet in sheets for name in sheet.members if name))
    file = sheets[0].grid_name
    if len(named) > 1 and member not in named:
        raise Question(
            Message("There are several meters. Which one is to be used?"), "member", {n: n for n in named}, file
        )
    chosen = (member,) if len(named) > 1 else ("", *named)
    readings = Intervals.joined([part for sheet in sheets for name, part in sheet.members.items() if name in chosen])
    if not np.isfinite(readings.kwh).any():
        raise InputError(Message("there are no readings"), file)
    return readings.take(np.isfinite(readings.kwh))
