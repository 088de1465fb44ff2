"""Read a plant's own production: any table of readings, or PVGIS's hourly output."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community import checks
from lpcore.errors import InputError
from lpcore.readers.series.hourly import read_hourly
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import PRODUCTION, Flow
from lpcore.readers.source import Files, Source, as_sources
from lpcore.readers.weather_formats import service_file
from lpcore.solar.weather import Production
from lpcore.words import Message


def read_production(
    file: Files, timezone: str | None = None, *, unit: str | None = None, stamps: str | None = None,
    clock: str | None = None, values: str | None = None, repeats: str | None = None, negatives: str | None = None,
    decimal: str | None = None, date_order: str | None = None, column: str | None = None, columns: str | None = None,
) -> Production:  # fmt: skip
    """Hourly kWh from `time,kwh` or any layout that `read_meters` takes. Several plants are added up.

    Times without an offset are read in `timezone`. A doubt raises a `Question`, with the answers of `read_meters`.
    """
    sources = as_sources(file)
    if len(sources) == 1 and (service := service_file(sources[0])):
        name = sources[0].name
        if "kwh" not in service.frame:
            raise InputError(Message("this file holds weather and no production: give it as weather"), name)
        note = Message("The production is PVGIS's, for the plant size that was entered there.")
        return Production(service.frame["kwh"].clip(lower=0), name, (note,))
    options = Options(timezone, unit, stamps, clock, values, repeats, negatives, decimal, date_order, column)
    return _production(sources, PRODUCTION, replace(options, columns=columns))


def production_beside_use(files: Files, timezone: str | None = None, **answers: str | None) -> Production | None:
    """The production in meter files that give both, or None. `answers` are those that `read_meters` was given.

    Beside total use it is all that was produced, and beside what was taken from the grid it is what was fed in, so
    that own use counts on both sides or on neither. Only series that are known to go that way are read.
    """
    options = Options(timezone, **answers)
    # The column of use, and what its negative values mean, say nothing of production.
    options = replace(options, column=options.column if "=" in (options.column or "") else None, negatives=None)
    try:
        production = _production(as_sources(files), replace(PRODUCTION, plain="use"), options)
    except InputError:
        return None
    return production if production.kwh.sum() > 0 else None


def _production(sources: list[Source], flow: Flow, options: Options) -> Production:
    hourly = read_hourly(sources, flow, options)
    kwh, notes = hourly.kwh, [note.message for note in hourly.notes]
    if len(names := list(kwh.columns)) > 1:
        notes.append(Message("The production is the sum of {count} series: {names:10}.", count=len(names), names=names))
    total = kwh.sum(axis=1, skipna=False)
    if total.isna().all() and len(names) > 1:
        cause = Message("{names:10} cannot be added up, as no hour has a value for each", names=names)
        raise InputError(cause, sources[0].name)
    lit = kwh.fillna(hourly.partial).sum(axis=1, skipna=False).dropna()
    if len(lit) and (lit.index.hour == 1).sum() < lit.index.normalize().nunique() / 2 and len(lit) > 24:
        total = _with_nights(total, lit)
        notes.append(Message("The production file leaves out the nights, which were taken as zero."))
    name = sources[0].name + " ..." * (len(sources) > 1)
    return Production(total.rename("kwh"), name, (*notes, *checks.night_production(total)))


def _with_nights(whole: pd.Series, lit: pd.Series) -> pd.Series:
    """Inverters log only while they run: before a day's first reading and after its last, they made nothing.

    A day whose log starts or stops at high output was cut short, and keeps its gap.
    """
    margin = pd.Timedelta(hours=23)
    hours = pd.date_range(lit.index[0] - margin, lit.index[-1] + margin, freq="h", name="time")
    lit, day = lit.reindex(hours), hours.date
    filled = whole.reindex(hours)
    for edge, order in (("first", slice(None)), ("last", slice(None, None, -1))):
        outside = lit.notna()[order].groupby(day[order]).cumsum()[order] - lit.notna() == 0
        dim = lit.groupby(day).transform(edge) <= 0.4 * np.nanmax(lit)
        filled = filled.fillna(lit.fillna(0.0).where(outside & dim))
    return filled
