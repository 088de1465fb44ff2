"""Read weather: EPW, PVGIS's typical years and hourly series, or a table with `time` and `ghi`."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.readers.cells import fold
from lpcore.readers.grids import read_grids
from lpcore.readers.questions import without_questions
from lpcore.readers.series.clock import Clock, instants, read_clock
from lpcore.readers.series.intervals import commonest, hour_sums, lengths
from lpcore.readers.series.options import Options
from lpcore.readers.series.stamps import HOUR
from lpcore.readers.series.table import find_table
from lpcore.readers.series.timing import find_timing
from lpcore.readers.series.values import Figures
from lpcore.readers.source import Files, Source, as_sources
from lpcore.readers.weather_formats import ServiceFile, service_file
from lpcore.solar.sun import ghi_from_plane, sun_during
from lpcore.solar.weather import Weather
from lpcore.words import Message, Plural

_HEADERS = {
    "ghi": ("ghi", "g h", "global horizontal", "shortwave radiation", "radiazione globale", "globalstrahlung"),
    "dni": ("dni", "gb n", "direct normal"),
    "dhi": ("dhi", "gd h", "diffuse"),
    "temp_air": ("temp", "t2m", "air temperature"),
    "wind_speed": ("wind speed", "ws10m"),
}
_WIND_UNITS = {"km h": 1 / 3.6, "kmh": 1 / 3.6, "mph": 0.44704, "mp h": 0.44704, "kn": 1852 / 3600}
_RANGES = {
    "ghi": (-50, 1600, "W/m²"),
    "dni": (-50, 1600, "W/m²"),
    "dhi": (-50, 1600, "W/m²"),
    "temp_air": (-80, 60, "°C"),
    "wind_speed": (-5, 80, "m/s"),
}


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
        raise InputError(
            Message("these files overlap, or are for different places: give one of {files:5}", files=names)
        )
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    return replace(first, frame=frame, source=Message("{files:3}", files=names), notes=tuple(notes))


def _read(source: Source, timezone: str | None) -> Weather:
    notes: list[str] = []
    if service := service_file(source):
        frame = _with_ghi(service, source.name, notes) if "plane" in service.frame else service.frame
        frame = _plausible(frame, source.name, notes)
        notes += service.notes
        return Weather(frame, "typical" if service.typical else "actual", source.name, tuple(notes), service.location)
    with without_questions("time,ghi"):
        frame = _table(source, Options(timezone), notes)
    return Weather(frame, "actual", source.name, tuple(notes))


def _with_ghi(service: ServiceFile, file: str, notes: list[str]) -> pd.DataFrame:
    frame = service.frame
    if service.angles is None:
        raise InputError(Message("this PVGIS series is for a tracker: download one for a fixed plane"), file)
    if service.angles[0] == 0:
        return frame.assign(ghi=frame["plane"])
    tilt = service.angles[0]
    notes.append(
        Message("The file's sunshine is on a plane tilted {tilt:g}°, and was converted to the level.", tilt=tilt)
    )
    sun = sun_during(frame.index, *service.location)
    return frame.assign(ghi=ghi_from_plane(frame["plane"].to_numpy(), sun, *service.angles))


def _plausible(frame: pd.DataFrame, file: str, notes: list[str]) -> pd.DataFrame:
    """Marks for a missing value, such as -999 or 9999, become gaps. Sensors read a little below zero at night."""
    frame = frame.filter(_RANGES).copy()
    for name, values in frame.items():
        low, high, unit = _RANGES[name]
        outside = (values < low) | (values > high)
        often_too_high = ((values > high) & (values != 9999)).mean() > 0.2
        always_too_low = len(values) > 200 and values.max() < 10
        if name == "ghi" and (often_too_high or always_too_low):
            low, high = values.min(), values.max()
            raise InputError(
                Message("ghi must be in W/m², and runs from {low:,g} to {high:,g}", low=low, high=high), file
            )
        if count := int(outside.sum()):
            note = Plural(
                "{count:,} value of {column} lies outside {low} to {high} {unit}, and was left out.",
                "{count:,} values of {column} lie outside {low} to {high} {unit}, and were left out.",
                count, column=name, low=low, high=high, unit=unit,
            )  # fmt: skip
            notes.append(note)
        frame[name] = values.mask(outside).clip(lower=None if name == "temp_air" else 0)
    return frame


def _table(source: Source, options: Options, notes: list[str]) -> pd.DataFrame:
    grid = read_grids(source)[0]
    timing = find_timing(find_table(grid), options)
    headers = [fold(name) for name in timing.table.names]
    columns = {
        name: found[0]
        for name, starts in _HEADERS.items()
        if (found := [at for at, header in enumerate(headers) if header.startswith(starts) and at not in timing.used])
    }
    if "ghi" not in columns or timing.slots:
        raise InputError(Message("no column is named ghi, the global horizontal irradiance in W/m²"), grid.file)
    numbers = zip(columns.items(), Figures(timing.table, None).read(list(columns.values())), strict=True)
    frame = pd.DataFrame({name: _in_own_unit(name, headers[at], values) for (name, at), values in numbers})
    frame = _plausible(frame, grid.file, notes)
    if headers[columns["ghi"]].startswith("shortwave radiation") and "instant" not in headers[columns["ghi"]]:
        options = replace(options, stamps="end")
        notes.append(Message("Open-Meteo's shortwave radiation is the mean up to each time, and was read so."))
    known = frame["ghi"].notna().to_numpy()
    clock = read_clock(timing, np.zeros(len(frame)), known, options)
    notes += [note.message for note in (*grid.notes, *timing.notes, *clock.notes)]
    frame.index = pd.Index(instants(clock, np.arange(len(frame)), frame["ghi"].to_numpy()))
    exists = frame.index.notna()
    conflict = exists & frame.index.duplicated() & ~frame.reset_index().duplicated().to_numpy()
    if conflict.any():
        raise InputError(
            [timing.table.body.problem(Message("this time came before, with other values"), int(conflict.argmax()))]
        )
    frame = frame[exists & ~frame.index.duplicated()]
    if frame["ghi"].isna().all():
        raise InputError(Message("the weather holds no values"), grid.file)
    return _hourly_means(frame, clock, grid.file)


def _in_own_unit(name: str, header: str, values: np.ndarray) -> np.ndarray:
    """In °C or m/s, where the folded header names another unit."""
    if name == "temp_air" and re.search(r"\b(f|degf|fahrenheit)$", header):
        return (values - 32) / 1.8
    if name == "wind_speed":
        return values * next((m_s for unit, m_s in _WIND_UNITS.items() if header.endswith(f" {unit}")), 1.0)
    return values


def _hourly_means(frame: pd.DataFrame, clock: Clock, file: str) -> pd.DataFrame:
    """Means over the hours that are at least half covered. The index is UTC seconds."""
    utc = frame.index.to_numpy(np.int64)
    seconds = lengths(utc, frame["ghi"].notna().to_numpy(), clock.ends, True, clock.step).astype(np.int64)
    if seconds.max() > HOUR:
        raise InputError(
            Message("the rows are {minutes:,.0f} minutes apart, and 1 to 60 are needed", minutes=seconds.max() / 60),
            file,
        )
    start = utc - seconds * clock.ends
    limits.require_years(np.ptp(start), limits.WEATHER_YEARS, file)
    # Hourly rows keep their own minute, so that they are not blurred twice.
    minute = int(commonest(start % HOUR)) if commonest(seconds) == HOUR else 0
    first = start.min() - (start.min() - minute) % HOUR
    hours = pd.date_range(pd.Timestamp(first, unit="s", tz="UTC"), periods=(start.max() - first) // HOUR + 1, freq="h")
    means = {}
    for name, column in frame.items():
        known = column.notna().to_numpy()
        total, covered = hour_sums(
            start[known], seconds[known], (column.to_numpy() * seconds)[known], first, len(hours)
        )
        means[name] = total / np.where(covered >= HOUR / 2, covered, np.nan)
    return pd.DataFrame(means, hours.rename("time"))
