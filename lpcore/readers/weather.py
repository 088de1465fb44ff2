"""Read weather: EPW, PVGIS's typical years and hourly series, or a table with `time` and `ghi`."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.readers.cells import fold
from lpcore.readers.grids import read_grids
from lpcore.readers.questions import Question
from lpcore.readers.series.clock import read_clock
from lpcore.readers.series.intervals import hour_sums, lengths
from lpcore.readers.series.options import Options
from lpcore.readers.series.stamps import HOUR, commonest
from lpcore.readers.series.table import Table, find_tables
from lpcore.readers.series.timing import read_times
from lpcore.readers.source import Files, Source, as_sources
from lpcore.readers.weather_formats import service_file
from lpcore.readers.words import columns_named
from lpcore.solar.sun import ghi_from_plane, sun_during
from lpcore.solar.weather import Weather
from lpcore.words import Message, Plural

_M_PER_S = {"km h": 1 / 3.6, "kmh": 1 / 3.6, "mph": 0.44704, "mp h": 0.44704, "kn": 1852 / 3600}
_RANGES = dict.fromkeys(("ghi", "dni", "dhi"), (-50, 1600)) | {"temp_air": (-80, 60), "wind_speed": (-5, 80)}


def read_weather(file: Files, timezone: str | None = None) -> Weather:
    """Hourly means from a file: irradiance in W/m², and any temperature in °C and wind speed in m/s.

    A table's times without an offset are read in `timezone`. What was assumed is in the result's `notes`.
    Several files, or those of a zip, are joined if they follow one another.
    """
    sources = as_sources(file)
    # An EPW file is published in a zip, beside the same year in other programs' formats.
    sources = [source for source in sources if source.name.lower().endswith(".epw")] or sources
    first, *others = parts = [_read(source, timezone) for source in sources]
    if not others:
        return first
    frame, names = pd.concat(part.frame for part in parts).sort_index(), [source.name for source in sources]
    if frame.index.has_duplicates or any((part.kind, part.location) != ("actual", first.location) for part in parts):
        cause = Message("these files overlap, or are for different places: give one of {files:5}", files=names)
        raise InputError(cause)
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    return replace(first, frame=frame, source=Message("{files:3}", files=names), notes=tuple(notes))


def _read(source: Source, timezone: str | None) -> Weather:
    if not (service := service_file(source)):
        try:
            return _from_table(find_tables(read_grids(source)[0], Options(timezone))[0], source.name)
        except Question as asked:
            advice = Message("Save the file as time,ghi, one row per time, with times like 2025-06-01T12:00+02:00.")
            raise asked.settled_by(advice) from None
    frame, notes = service.frame, service.notes
    if "plane" in frame:
        if service.angles is None:
            raise InputError(Message("this PVGIS series is for a tracker: download one for a fixed plane"), source.name)
        frame = frame.assign(ghi=frame["plane"])
        if tilt := service.angles[0]:
            notes.append(
                Message(
                    "The file's sunshine is on a plane tilted {tilt:g}°, and was converted to the level.", tilt=tilt
                )
            )
            sun = sun_during(frame.index, *service.location)
            frame["ghi"] = ghi_from_plane(frame["plane"].to_numpy(), sun, *service.angles)
    frame = _plausible(frame, source.name, notes)
    return Weather(frame, "typical" if service.typical else "actual", source.name, tuple(notes), service.location)


def _plausible(frame: pd.DataFrame, file: str, notes: list[str]) -> pd.DataFrame:
    """Marks for a missing value, such as -999 or 9999, become gaps. Sensors read a little below zero at night."""
    frame, ghi = frame.filter(_RANGES).copy(), frame.get("ghi", pd.Series())
    if ((ghi > _RANGES["ghi"][1]) & (ghi != 9999)).mean() > 0.2 or (len(ghi) > 200 and ghi.max() < 10):
        cause = Message("ghi must be in W/m², and runs from {low:,g} to {high:,g}", low=ghi.min(), high=ghi.max())
        raise InputError(cause, file)
    for name, values in frame.items():
        if (outside := (values < _RANGES[name][0]) | (values > _RANGES[name][1])).any():
            note = Plural(
                "{count:,} value of {column} is impossible, and was left out.",
                "{count:,} values of {column} are impossible, and were left out.",
                int(outside.sum()), column=name,
            )  # fmt: skip
            notes.append(note)
        frame[name] = values.mask(outside).clip(lower=None if name == "temp_air" else 0)
    return frame


def _from_table(table: Table, file: str) -> Weather:
    read_times(table)
    names, notes = [fold(name) * (at not in table.times) for at, name in enumerate(table.names)], list[str]()
    if "ghi" not in (columns := columns_named(names, "weather")):
        raise table.body.error(Message("no column is named ghi, the global horizontal irradiance in W/m²"))
    frame = pd.DataFrame(dict(zip(columns, table.numbers(list(columns.values()), strict=True), strict=True)))
    if "temp_air" in frame and re.search(r"\b(f|degf|fahrenheit)$", names[columns["temp_air"]]):
        frame["temp_air"] = (frame["temp_air"] - 32) / 1.8
    if "wind_speed" in frame and (unit := re.search(rf" ({'|'.join(_M_PER_S)})$", names[columns["wind_speed"]])):
        frame["wind_speed"] *= _M_PER_S[unit[1]]
    frame = _plausible(frame, table.body.file, notes)
    if re.match("shortwave radiation(?!.*instant)", names[columns["ghi"]]):
        table.options = replace(table.options, stamps="end")
        notes.append(Message("Open-Meteo's shortwave radiation is the mean up to each time, and was read so."))
    clock = read_clock(table, np.zeros(len(frame)), frame["ghi"].notna().to_numpy())
    frame.index = pd.Index(clock.instants(np.arange(len(frame)), frame["ghi"].to_numpy()))
    conflict = frame.index.notna() & frame.index.duplicated() & ~frame.reset_index().duplicated().to_numpy()
    table.body.refuse(conflict, Message("this time came before, with other values"))
    frame = frame[frame.index.notna() & ~frame.index.duplicated()]
    if frame["ghi"].isna().all():
        raise table.body.error(Message("the weather holds no values"))
    notes += [note.message for note in (*table.body.notes, *table.notes)]
    return Weather(_hourly_means(frame, clock.ends, table), "actual", file, tuple(notes))


def _hourly_means(frame: pd.DataFrame, ends: bool, table: Table) -> pd.DataFrame:
    """Means over the hours that are at least half covered. The index is UTC seconds."""
    utc, means = frame.index.to_numpy(np.int64), {}
    seconds = lengths(utc, frame["ghi"].notna().to_numpy(), ends, True, table.stamps.step).astype(np.int64)
    if (minutes := seconds.max() / 60) > 60:
        cause = Message("the rows are {minutes:,.0f} minutes apart, and 1 to 60 are needed", minutes=minutes)
        raise table.body.error(cause)
    limits.require_years(np.ptp(start := utc - seconds * ends), limits.WEATHER_YEARS, table.body.file)
    # Hourly rows keep their own minute, so that they are not blurred twice.
    first = start.min() - (start.min() - int(commonest(start % HOUR)) * (commonest(seconds) == HOUR)) % HOUR
    hours = pd.date_range(pd.Timestamp(first, unit="s", tz="UTC"), periods=(start.max() - first) // HOUR + 1, freq="h")
    for name, values in frame.items():
        known = seconds * values.notna().to_numpy()
        total, covered = hour_sums(start, known, np.nan_to_num(values) * known, first, len(hours))
        means[name] = total / np.where(covered >= HOUR / 2, covered, np.nan)
    return pd.DataFrame(means, hours.rename("time"))
