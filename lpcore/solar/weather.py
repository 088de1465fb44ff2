"""Weather and production series, and their alignment with a study's hours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np
import pandas as pd

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.errors import InputError
from lpcore.solar.alignment import Aligned, align
from lpcore.solar.climate import shipped_climate
from lpcore.solar.estimate import estimated_year
from lpcore.solar.places import distance_km
from lpcore.solar.sun import sun_during
from lpcore.words import Message

FAR_KM = 50.0
"""Weather from further away than this gets a warning."""
_ACTUAL_SHARE = 0.95
_EIGHT_IN_TEN = NormalDist().inv_cdf(0.9)
_NO_PLACE = (40.0, -100.0)
"""Beyond Europe's grids, where the climate gives its worldwide errors."""
_ESTIMATE = Message("Offline estimate")


@dataclass(frozen=True, eq=False)
class Weather:
    """`ghi` and, if known, `dni`, `dhi` (W/m²), `temp_air` (°C) and `wind_speed` (m/s), as means over an hour.

    The index holds each hour's zone-aware start, which need not be on the hour. NaN is a gap. Only `actual` weather
    happened at those times. `source` is a label for people, and `location` is degrees north and east, if known.
    """

    frame: pd.DataFrame
    kind: Literal["actual", "typical", "estimate"]
    source: str
    notes: tuple[str, ...] = ()
    location: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if "ghi" not in self.frame:
            raise InputError(
                Message("the weather needs a column ghi, the global horizontal irradiance in W/m²"), self.source
            )
        _require_hourly(self.frame["ghi"], self.source)

    @property
    def estimate_sd(self) -> float:
        """Relative error of the offline estimate's long-term production here, and 0 for other weather.

        It is the same every year, so it does not average out over a plant's life.
        """
        return shipped_climate().estimate_sd(*self._place) if self.kind == "estimate" else 0.0

    @property
    def weather_sd(self) -> float:
        """Relative standard deviation of production from year to year here, and 0 for actual weather."""
        return 0.0 if self.kind == "actual" else shipped_climate().between_years(*self._place)[1]

    @property
    def yearly_sd(self) -> float:
        """Relative standard deviation of the billed year's production about what this weather gives: both parts."""
        return math.hypot(self.estimate_sd, self.weather_sd)

    @property
    def period_sd(self) -> float:
        """As `yearly_sd`, for the frame's own months: larger for part of a year, and smaller for several years."""
        if self.kind == "actual":
            return 0.0
        hours = np.bincount(self.frame.index.month - 1, minlength=12)
        return math.hypot(self.estimate_sd, shipped_climate().period_sd(*self._place, hours))

    @property
    def _place(self) -> tuple[float, float]:
        return self.location or _NO_PLACE

    def km_from(self, site: Site) -> float:
        """How far from the site this weather belongs, or 0 if that is not known."""
        return float(distance_km(site, *self.location)) if self.location else 0.0


@dataclass(frozen=True, eq=False)
class Production:
    """The user's own production in kWh, by zone-aware start of hour. NaN is a gap."""

    kwh: pd.Series
    source: str
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _require_hourly(self.kwh, self.source)


def _require_hourly(values: pd.Series, source: str) -> None:
    index = values.index
    if not isinstance(index, pd.DatetimeIndex) or index.tz is None:
        raise InputError(Message("the series needs times with a time zone"), source)
    if values.isna().all():
        raise InputError(Message("the series holds no values"), source)
    if not (index.is_unique and index.is_monotonic_increasing) or ((index - index[0]) % pd.Timedelta("30min")).any():
        raise InputError(Message("the series must be hourly and in order, with each time once"), source)
    if (values < 0).any() or np.isinf(values).any():
        raise InputError(Message("the series must be finite and not negative"), source)


def weather_on(timeline: Timeline, site: Site, weather: Weather | None) -> Weather:
    """Weather for exactly the timeline's hours, without gaps. Without any, the offline estimate.

    It is `actual` only if 95% of the hours are matched by time, and then has `temp_air` only if that was measured.
    Any other kind always has `temp_air`. Weather without a `location` takes the site's.
    """
    here = site.latitude, site.longitude
    if weather is None:
        return Weather(_estimate(timeline.times, site), "estimate", _ESTIMATE, _estimate_notes(*here), here)
    given = weather.frame.dropna(axis=1, how="all")
    aligned = align(given[["ghi", *given.columns.drop("ghi")]], timeline.times)
    if aligned.missing.all():
        cause = Message(
            "the weather has none of the dates studied, in any year: it runs from {first:date} to {last:date}",
            first=given.index[0],
            last=given.index[-1],
        )
        raise InputError(cause, weather.source)
    frame, kind = aligned.values, weather.kind
    notes = [*weather.notes, *_weather_gap_notes(aligned, dated=kind == "actual")]
    if kind == "typical":
        notes.append(Message("The weather is a typical year, not the one that was billed."))
    if kind == "actual" and aligned.own.mean() < _ACTUAL_SHARE:
        kind = "typical"
    if aligned.missing.any():
        frame["ghi"] = frame["ghi"].fillna(_estimate(timeline.times, site)["ghi"])
        notes.append(
            Message(
                "The weather does not reach {hours:,} of the {total:,} hours studied: the offline estimate stands in.",
                **_counts(aligned.missing),
            )
        )
        kind = "estimate" if aligned.missing.mean() > 0.5 else kind
    if "temp_air" in frame and frame["temp_air"].notna().mean() >= _ACTUAL_SHARE:
        frame["temp_air"] = frame["temp_air"].interpolate(limit_direction="both")
    else:
        notes.append(Message("The weather lacks temperatures: the region's usual ones stand in."))
        temp_air = air_temperature(frame, site)
        frame = frame.drop(columns="temp_air", errors="ignore") if kind == "actual" else frame.assign(temp_air=temp_air)
    if (km := weather.km_from(site)) > FAR_KM:
        notes.append(Message("The weather is for a place {km:,.0f} km away, and may not fit this one.", km=km))
    notes += _clock_notes(frame["ghi"], site)
    return Weather(frame, kind, weather.source, tuple(notes), weather.location or here)


def air_temperature(frame: pd.DataFrame, site: Site) -> np.ndarray:
    """°C for each hour of a weather frame: its own where it has any, and else the offline estimate's."""
    own = frame.reindex(columns=["temp_air"])["temp_air"]
    return (own.fillna(_estimate(frame.index, site)["temp_air"]) if own.isna().any() else own).to_numpy()


def production_on(timeline: Timeline, production: Production) -> Production:
    """Production for exactly the timeline's hours. Dates that it lacks in every year are refused."""
    aligned = align(production.kwh.to_frame("kwh"), timeline.times)
    if aligned.missing.any():
        cause = Message(
            "the production lacks dates in {months:12}, and has them in no other year: it runs from {first:date} to "
            "{last:date}. Add them, or let the plant be simulated",
            months=[str(month) for month in timeline.months[np.unique(timeline.month[aligned.missing])]],
            first=production.kwh.index[0],
            last=production.kwh.index[-1],
        )
        raise InputError(cause, production.source)
    return Production(aligned.values["kwh"], production.source, (*production.notes, *_production_gap_notes(aligned)))


def _estimate_notes(latitude: float, longitude: float) -> tuple[str, ...]:
    """What the estimate is, with the error that eight places in ten like this one stay within."""
    climate = shipped_climate()
    within = _EIGHT_IN_TEN * climate.estimate_sd(latitude, longitude)
    if climate.in_mountains(latitude, longitude):
        note = Message(
            "The weather is an offline estimate, and this place is among mountains, whose shade and clouds it sees "
            "only roughly. Its production is likely within {within:.0%} of PVGIS's, but some valleys get far less. "
            "Use PVGIS or a weather file before you size a plant.",
            within=within,
        )
    else:
        note = Message(
            "The weather is an offline estimate: a made-up year with this place's usual sunshine. Its production is "
            "likely within {within:.0%} of PVGIS's. Confirm it with PVGIS or a weather file before you buy a plant.",
            within=within,
        )
    return (note,)


def _counts(marked: np.ndarray) -> dict[str, int]:
    return {"hours": int(marked.sum()), "total": len(marked)}


def _weather_gap_notes(aligned: Aligned, dated: bool) -> Iterator[str]:
    """Weather that is not `dated` belongs to no year, so it borrows from none."""
    years = aligned.borrowed_years
    if dated and aligned.borrowed.all():
        yield Message("The weather lacks all the hours studied: the same dates of {years} stand in.", years=years)
    elif dated and years:
        yield Message(
            "The weather lacks {hours:,} of the {total:,} hours studied: the same dates of {years} stand in.",
            years=years,
            **_counts(aligned.borrowed),
        )
    if aligned.patched.any():
        yield Message(
            "The weather has gaps at {hours:,} of the {total:,} hours studied, filled from the hours or days "
            "around them.",
            **_counts(aligned.patched),
        )


def _production_gap_notes(aligned: Aligned) -> Iterator[str]:
    years = aligned.borrowed_years
    if aligned.borrowed.all():
        yield Message("The production lacks all the hours studied: the same dates of {years} stand in.", years=years)
    elif years:
        yield Message(
            "The production lacks {hours:,} of the {total:,} hours studied: the same dates of {years} stand in.",
            years=years,
            **_counts(aligned.borrowed),
        )
    if aligned.patched.any():
        yield Message(
            "The production has gaps at {hours:,} of the {total:,} hours studied, filled from the hours or days "
            "around them.",
            **_counts(aligned.patched),
        )


def _clock_notes(hourly: pd.Series, site: Site) -> list[str]:
    """A warning if the sunshine comes at times that do not fit the site's sun."""
    top = sun_during(hourly.index, site.latitude, site.longitude).horizontal
    values = hourly.to_numpy()
    if not values.any() or not top.any():
        return []
    # The lag is the difference in phase between the two series' Fourier terms of period one day.
    turn = np.exp(2j * np.pi * ((hourly.index - hourly.index[0]) / pd.Timedelta(days=1)).to_numpy())
    late_hours = np.angle((values @ turn) / (top @ turn)) * 12 / np.pi
    if abs(late_hours) < 0.7:
        return []
    if late_hours > 0:
        return [
            Message(
                "The sunshine comes {hours:.1f} hours later than the sun here. Check its time zone and place.",
                hours=late_hours,
            )
        ]
    return [
        Message(
            "The sunshine comes {hours:.1f} hours earlier than the sun here. Check its time zone and place.",
            hours=-late_hours,
        )
    ]


def _estimate(times: pd.DatetimeIndex, site: Site) -> pd.DataFrame:
    year = estimated_year(shipped_climate(), site.latitude, site.longitude, times[0].tz_convert("UTC").minute)
    return align(year, times).values
