"""Read a plant's own production: any table of readings, or PVGIS's hourly output."""

from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers.series.columns import PRODUCTION
from lpcore.readers.series.hourly import read_hourly
from lpcore.readers.series.options import Options
from lpcore.readers.source import Files, Source, as_sources
from lpcore.readers.weather_formats import service_file
from lpcore.solar.weather import Production
from lpcore.words import Message, Plural


def read_production(file: str | Path | Source, timezone: str | None = None, **answers: str | None) -> Production:
    """Hourly kWh from `time,kwh` or any layout that `read_meters` takes. Several plants are added up.

    Times without an offset are read in `timezone`.
    """
    (source,) = as_sources(file)
    if service := service_file(source):
        if "kwh" not in service.frame:
            raise InputError(Message("this file holds weather and no production: give it as weather"), source.name)
        note = Message("The production is PVGIS's, for the plant size that was entered there.")
        return Production(service.frame["kwh"].clip(lower=0), source.name, (note,))
    hourly = read_hourly([source], PRODUCTION, Options(timezone, **{"negatives": "zero"} | answers))
    kwh, notes = hourly.kwh, [note.message for note in hourly.notes]
    if kwh.shape[1] > 1:
        notes.append(
            Plural(
                "The production is the sum of {count} series: {names:10}.",
                "The production is the sum of {count} series: {names:10}.",
                kwh.shape[1],
                names=list(kwh.columns),
            )
        )
    total = kwh.sum(axis=1, skipna=False)
    lit = kwh.fillna(hourly.partial).sum(axis=1, skipna=False).dropna()
    if len(lit) and (lit.index.hour == 1).sum() < lit.index.normalize().nunique() / 2 and len(lit) > 24:
        total = _with_nights(total, lit)
        notes.append(Message("The production file leaves out the nights, which were taken as zero."))
    return Production(total.rename("kwh"), source.name, tuple(notes))


def production_beside_use(files: Files, timezone: str | None = None, **answers: str | None) -> Production | None:
    """The production in meter files that give both, or None. `answers` are those that `read_meters` was given."""
    try:
        hourly = read_hourly(as_sources(files), PRODUCTION, Options(timezone, **answers))
        return Production(hourly.kwh.sum(axis=1, skipna=False).rename("kwh"), as_sources(files)[0].name)
    except InputError:
        return None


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
