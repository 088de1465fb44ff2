"""Read one building's power by the minute, in any layout that the meter reader takes."""

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.findings import Findings, alike
from lpcore.readers.questions import Question
from lpcore.readers.series.hourly import without_negatives
from lpcore.readers.series.intervals import Intervals
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import CONSUMPTION
from lpcore.readers.series.sheet import read_sheets
from lpcore.readers.series.stamps import commonest
from lpcore.readers.source import Files, as_sources
from lpcore.variability.minutes import MinuteLoad
from lpcore.words import Message


def read_minutes(files: Files, timezone: str, **answers: str | None) -> MinuteLoad:
    """Mean kW by minute, from readings a minute apart or closer, in `timezone`. Several in one minute are averaged.

    A doubt raises a `Question`, as in `read_meters`. `member` chooses among several buildings.
    """
    options, findings = Options(timezone, **answers), Findings()
    sheets = read_sheets(as_sources(files), CONSUMPTION, options, findings)
    file, named = sheets[0].grid.file, {name: name for sheet in sheets for name in sheet.members if name}
    if len(named) > 1 and options.member not in named:
        raise Question(Message("There are several meters. Which one is to be used?"), "member", named, file)
    parts = [own for sheet in sheets for name, own in sheet.members.items() if len(named) < 2 or name == options.member]
    readings = Intervals.joined(parts)
    if not (known := np.isfinite(readings.kwh)).any():
        raise InputError(Message("there are no readings"), file)
    if (minutes := commonest(readings.seconds[known]) / 60) > 1:
        cause = Message("the readings are {gap:.3g} minutes apart, and this needs one every minute", gap=minutes)
        raise InputError(cause, file)
    readings = without_negatives(readings.take(known & (readings.seconds <= 60)), options.negatives, False, findings)
    sums = pd.DataFrame({"kwh": readings.kwh, "seconds": readings.seconds}).groupby(readings.start // 60 * 60).sum()
    limits.require_years(np.ptp(sums.index), limits.MINUTE_YEARS, file)
    if repeated := int((sums["seconds"] >= 120).sum()):
        cause = Message("a minute was given more than once, and its mean was taken")
        findings.notes.append(Problem(alike(cause, repeated), file))
    times = pd.to_datetime(sums.index, unit="s", utc=True).tz_convert(timezone)
    try:
        return MinuteLoad((sums["kwh"] * 3600 / sums["seconds"]).set_axis(times), findings.all_notes())
    except InputError as error:
        raise InputError(error.message, file) from None
