"""Read a plant's own production: any table of readings, or PVGIS's hourly output."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community import checks
from lpcore.community.readings import Readings
from lpcore.errors import InputError
from lpcore.readers.findings import Findings
from lpcore.readers.meters import read_use
from lpcore.readers.series.hourly import read_hourly
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import GIVEN, PRODUCTION, Flow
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
    if len(sources := as_sources(file)) == 1 and (service := service_file(sources[0])):
        if "kwh" not in service.frame:
            raise InputError(Message("this file holds weather and no production: give it as weather"), sources[0].name)
        note = Message("The production is PVGIS's, for the plant size that was entered there.")
        return Production(service.frame["kwh"].clip(lower=0), sources[0].name, (note,))
    options = Options(timezone, unit, stamps, clock, values, repeats, negatives, decimal, date_order, column, columns)
    return _production(sources, PRODUCTION, options)


def read_both(files: Files, timezone: str | None = None, **answers: str | None) -> tuple[Readings, Production | None]:
    """What `read_meters` gives, and the production in the same files, if any series is known to go that way.

    Beside total use it is all that was produced, and beside what was taken from the grid it is what was fed in, so
    that own use counts on both sides or on neither.
    """
    sources, options, findings = as_sources(files), Options(timezone, **answers), Findings()
    readings = read_use(sources, options, findings)
    # The column of use, and what its negative values mean, say nothing of production.
    options = replace(options, column=options.column if "=" in (options.column or "") else None, negatives=None)
    with suppress(InputError):
        if findings.roles & {*GIVEN} and (made := _production(sources, Flow(GIVEN, "use"), options)).kwh.sum() > 0:
            return readings, made
    return readings, None


def _production(sources: list[Source], flow: Flow, options: Options) -> Production:
    findings = Findings()
    kwh, partial = read_hourly(sources, flow, options, findings)
    total, notes = kwh.sum(axis=1, skipna=False), [note.message for note in findings.all_notes()]
    if len(names := list(kwh.columns)) > 1:
        notes.append(Message("The production is the sum of {count} series: {names:10}.", count=len(names), names=names))
        if total.isna().all():
            cause = Message("{names:10} cannot be added up, as no hour has a value for each", names=names)
            raise InputError(cause, sources[0].name)
    lit = kwh.fillna(partial).sum(axis=1, skipna=False).dropna()
    if len(lit) > 24 and (lit.index.hour == 1).sum() < lit.index.normalize().nunique() / 2:
        total = _with_nights(total, lit)
        notes.append(Message("The production file leaves out the nights, which were taken as zero."))
    name = sources[0].name + " ..." * (len(sources) > 1)
    return Production(total.rename("kwh"), name, (*notes, *checks.night_production(total)))


def _with_nights(whole: pd.Series, lit: pd.Series) -> pd.Series:
    """Inverters log only while they run. But a log that starts or stops at high output was cut, and keeps its gap."""
    margin = pd.Timedelta(hours=23)
    hours = pd.date_range(lit.index[0] - margin, lit.index[-1] + margin, freq="h", name="time")
    lit, filled, day = lit.reindex(hours), whole.reindex(hours), hours.date
    for edge, order in (("first", slice(None)), ("last", slice(None, None, -1))):
        outside = lit.notna()[order].groupby(day[order]).cumsum()[order] - lit.notna() == 0
        dim = lit.groupby(day).transform(edge) <= 0.4 * np.nanmax(lit)
        filled = filled.fillna(lit.fillna(0.0).where(outside & dim))
    return filled
