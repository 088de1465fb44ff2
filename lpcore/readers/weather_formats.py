"""The files that weather services write: EPW, and PVGIS's JSON and CSV."""

import io
import json
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers.encoding import as_utf8
from lpcore.readers.source import Source
from lpcore.readers.workbook import WORKBOOK
from lpcore.solar.climate import TYPICAL_YEAR
from lpcore.words import Message

_HALF_HOUR = pd.Timedelta(minutes=30)
_PVGIS_OFFSET_HOURS = 10 / 60
_PVGIS_COLUMNS = {"G(h)": "ghi", "Gb(n)": "dni", "Gd(h)": "dhi", "T2m": "temp_air", "WS10m": "wind_speed"}
_EPW_COLUMNS = {6: "temp_air", 13: "ghi", 14: "dni", 15: "dhi", 21: "wind_speed"}


@dataclass(frozen=True, eq=False)
class ServiceFile:
    """`frame` holds hourly means by UTC start, under `Weather`'s names.

    PVGIS's hourly files have `plane` (W/m²) in place of `ghi`, and may have `kwh`. `angles` are then the plane's tilt
    and azimuth (180 is south), or None if it tracks the sun.
    """

    frame: pd.DataFrame
    typical: bool
    location: tuple[float, float]
    angles: tuple[float, float] | None = None
    notes: list[str] = field(default_factory=list)


def service_file(source: Source) -> ServiceFile | None:
    """The file as EPW or PVGIS, if it is one."""
    if source.content.startswith(WORKBOOK):
        return None
    content = as_utf8(source)[0].strip()
    if content.startswith(b"LOCATION,"):
        kind, parse = "EPW", _epw
    elif content.startswith((b"{", b"Latitude (decimal degrees)")):
        kind, parse = ("PVGIS JSON", _pvgis_json) if content.startswith(b"{") else ("PVGIS CSV", _pvgis_csv)
    else:
        return None
    try:
        return parse(content.decode())
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        cause = Message("not a complete {format} file of hourly values: download it again, unchanged", format=kind)
        raise InputError(cause, source.name) from None


def _in_typical_year(frame: pd.DataFrame, stamps: pd.DatetimeIndex, shift: pd.Timedelta) -> pd.DataFrame:
    """Months from different years, as one. Hours that `shift` pushes past either end come round to the other."""
    leap_day = (stamps.month == 2) & (stamps.day == 29)
    # Days since 1 January, in a year without 29 February.
    day = stamps.day_of_year - 1 - (stamps.is_leap_year & (stamps.month > 2))
    since_new_year = (pd.to_timedelta(day, unit="D") + (stamps - stamps.normalize()) + shift) % pd.Timedelta(days=365)
    return frame.set_axis(pd.Timestamp(f"{TYPICAL_YEAR}", tz="UTC") + since_new_year)[~leap_day].sort_index()


def _epw(text: str) -> ServiceFile:
    """Eight header lines, then rows that start with year, month, day and the hour's end (1 to 24) in standard time."""
    lines = text.splitlines()
    place, header = lines[0].split(","), "\n".join(lines[:8])
    rows = pd.read_csv(io.StringIO("\n".join(lines[8:])), header=None, usecols=[0, 1, 2, 3, *_EPW_COLUMNS], dtype=float)
    days = pd.to_datetime(rows[[0, 1, 2]].set_axis(["year", "month", "day"], axis=1))
    stamps = pd.DatetimeIndex(days + pd.to_timedelta(rows[3] - 1, unit="h"), tz="UTC")
    frame = rows[list(_EPW_COLUMNS)].rename(columns=_EPW_COLUMNS).groupby(stamps).mean()
    latitude, longitude, utc_offset_hours = map(float, place[6:9])
    shift, notes = -pd.Timedelta(hours=utc_offset_hours), list[str]()
    offset = re.search(r"Irradiance Time Offset \(h\):\s*(-?[\d.]+)", header)
    if offset or (place[1], place[4]) == ("unknown", "ECMWF/ERA"):
        # PVGIS's rows are in UTC whatever zone it names, and its offset counts from the end of the row's hour.
        shift = pd.Timedelta(hours=1 + float(offset[1]) if offset else _PVGIS_OFFSET_HOURS).round("min") - _HALF_HOUR
        notes += [Message("This EPW file is from PVGIS, so its hours were read as UTC, not in the zone that it names.")]
    one_year = (np.diff(frame.index) == pd.Timedelta(hours=1)).mean() > 0.9995
    typical = not one_year or bool(notes or re.search("TMY|IWEC|TRY|IGDG|SWEC|CWEC|Meteonorm|MN[78]", header))
    frame = _in_typical_year(frame, frame.index, shift) if typical else frame.shift(freq=shift)
    return ServiceFile(frame, typical, (latitude, longitude), notes=notes)


def _pvgis_json(text: str) -> ServiceFile:
    reply = json.loads(text)
    inputs, outputs = reply["inputs"], reply["outputs"]
    place, fixed = inputs["location"], inputs.get("mounting_system", {}).get("fixed")
    return _pvgis(
        pd.DataFrame(outputs.get("tmy_hourly") or outputs["hourly"]),
        (float(place["latitude"]), float(place["longitude"])),
        place.get("irradiance_time_offset"),
        (float(fixed["slope"]["value"]), float(fixed["azimuth"]["value"]) + 180) if fixed else None,
    )


def _pvgis_csv(text: str) -> ServiceFile:
    def figure(label: str) -> float | None:
        found = re.search(rf"(?m)^{label}[^:\n]*:\s*(-?[\d.]+)", text)
        return float(found[1]) if found else None

    rows = re.findall(r"(?m)^(?:time(?:\(UTC\))?|\d{8}:\d{4}),[^\r\n]*", text)
    latitude, longitude, tilt, azimuth = map(figure, ("Latitude", "Longitude", "Slope", "Azimuth"))
    if latitude is None or longitude is None:
        raise ValueError("no coordinates")
    angles = None if tilt is None or azimuth is None else (tilt, azimuth + 180)
    return _pvgis(pd.read_csv(io.StringIO("\n".join(rows))), (latitude, longitude), figure("Irradiance Time"), angles)


def _pvgis(
    rows: pd.DataFrame, location: tuple[float, float], offset_hours: float | None, angles: tuple[float, float] | None
) -> ServiceFile:
    """PVGIS gives the irradiance of one instant, which stands for the hour around it."""
    typical = "time(UTC)" in rows
    stamps = pd.Index(pd.to_datetime(rows.pop("time(UTC)" if typical else "time"), format="%Y%m%d:%H%M", utc=True))
    rows = rows.astype(float)
    frame = rows.filter(_PVGIS_COLUMNS).rename(columns=_PVGIS_COLUMNS)
    if typical:
        offset = pd.Timedelta(hours=_PVGIS_OFFSET_HOURS if offset_hours is None else offset_hours).round("min")
        return ServiceFile(_in_typical_year(frame, stamps, offset - _HALF_HOUR), True, location)
    frame["plane"] = rows["G(i)"] if "G(i)" in rows else rows["Gb(i)"] + rows["Gd(i)"] + rows["Gr(i)"]
    if "P" in rows:
        frame["kwh"] = rows["P"] / 1000
    # An hourly file's stamps hold the offset, which can move by a minute or so over the years.
    starts = stamps.floor("h") + pd.Timedelta(minutes=int(np.median(stamps.minute))) - _HALF_HOUR
    return ServiceFile(frame.set_axis(starts), False, location, angles)
