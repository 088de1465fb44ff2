"""Read meter exports, and any table of readings, as hourly energy."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from lpcore.community import checks
from lpcore.community.readings import Readings
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import quoted
from lpcore.readers.series.hourly import read_hourly
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import CONSUMPTION
from lpcore.readers.source import Files, as_sources
from lpcore.words import Message, Plural

_IMPLAUSIBLE_KWH = 10_000.0
_SPIKE = 50.0
_REMARKS: dict[str, Callable[..., str]] = {
    "partial": lambda count, **first: Plural(
        "{count:,} hour was left out, as readings cover only part of it or overlap: {when:time} for {member}",
        "{count:,} hours were left out, as readings cover only part of them or overlap; "
        "the first is {when:time} for {member}",
        count,
        **first,
    ),
    "gap": lambda count, **first: Plural(
        "{count:,} hour has no reading: {when:time} for {member}",
        "{count:,} hours have no reading; the first is {when:time} for {member}",
        count,
        **first,
    ),
    "spike": lambda count, **first: Plural(
        "{count:,} hour is implausibly high, so check the unit: {when:time} for {member}",
        "{count:,} hours are implausibly high, so check the unit; the first is {when:time} for {member}",
        count,
        **first,
    ),
}


def read_meters(files: Files, timezone: str | None = None, **answers: str | None) -> Readings:
    """Electricity use by hour and member, with times shown in `timezone`, or else in UTC.

    Times without an offset are read in `timezone`. A file that can be read in several ways raises a `Question`,
    whose `option` is the keyword that answers it: `unit`, `stamps`, `clock`, `values`, `repeats`, `negatives`,
    `decimal`, `date_order`, `column` or `columns`. `member` names the member of files that name none.
    """
    sources = as_sources(files)
    hourly = read_hourly(sources, CONSUMPTION, Options(timezone, **answers))
    file = sources[0].name if len(sources) == 1 else None
    known = hourly.kwh.notna()
    if not known.any(axis=None):
        raise InputError(Message("no hour is covered by readings from its start to its end"), file)
    between = known.cummax() & known[::-1].cummax()[::-1]
    partial = hourly.partial.notna()
    usual = hourly.kwh.where(hourly.kwh > 0).quantile(0.9)
    spikes = hourly.kwh.gt((_SPIKE * usual).clip(10, _IMPLAUSIBLE_KWH))
    remarks = {"partial": partial, "gap": between & ~known & ~partial, "spike": spikes}
    notes = [_remark(hours, kind, file) for kind, hours in remarks.items() if hours.any(axis=None)]
    rows = np.flatnonzero(known.any(axis=1))
    kwh = hourly.kwh.iloc[rows[0] : rows[-1] + 1].loc[:, known.any()]
    return Readings(kwh, (*hourly.notes, *notes, *checks.sunlike_use(kwh)))


def _remark(hours: pd.DataFrame, kind: str, file: str | None) -> Problem:
    member = hours.any().idxmax()
    return Problem(
        _REMARKS[kind](int(hours.to_numpy().sum()), when=hours[member].idxmax(), member=quoted(member)), file
    )
