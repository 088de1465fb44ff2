"""How single days differ from a month's typical ones: daylight, weekday, feasts and, if known, the weather.

A ridge regression on the summed load of many meters gives one hourly factor per kind of member. The kinds are
classes of `winter_swing`: a home whose bills soar in winter follows the temperature more.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from dateutil.easter import easter

from lpcore.archive import Arrays
from lpcore.community.members import HOUSEHOLD, sector_of
from lpcore.community.site import Site
from lpcore.community.timeline import SLOTS, Timeline, public_holidays
from lpcore.demand.cohort import Cohort
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Query

SWINGS = np.array([-0.25, 0.0, 0.15, 0.35, 0.7])
_PENALTY = 3.0
"""In hours of data: an effect seen for this long is trusted by half."""
_LIMITS = (0.25, 2.5)
_HEATING_BELOW_C, _COOLING_ABOVE_C = 15.5, 22.0

Terms = dict[str, np.ndarray]


def kind_of(query: Query) -> np.ndarray:
    """Each member's position in `SWINGS`."""
    return np.searchsorted((SWINGS[1:] + SWINGS[:-1]) / 2, query.winter_swing)


def _times_of_day(timeline: Timeline, knots: int) -> np.ndarray:
    """Overlapping triangles over the clock, (hours, knots), after a constant for the whole day."""
    apart = np.abs((timeline.slot[:, None] % 24 - np.arange(knots) * 24 / knots + 12) % 24 - 12)
    return np.column_stack([np.ones(len(timeline)), np.maximum(1 - apart * knots / 24, 0)]).astype(np.float32)


def day_length(latitude: float, day_of_year: np.ndarray) -> np.ndarray:
    """Hours from sunrise to sunset."""
    from pvlib.solarposition import declination_spencer71

    cosine = -np.tan(np.radians(latitude)) * np.tan(declination_spencer71(day_of_year))
    return np.arccos(np.clip(cosine, -1, 1)) * 24 / np.pi


@lru_cache(maxsize=8)
def sun_elevation(site: Site, timeline: Timeline) -> np.ndarray:
    """Degrees above the horizon in the middle of each hour."""
    from pvlib.solarposition import ephemeris

    return ephemeris(timeline.times + pd.Timedelta(minutes=30), site.latitude, site.longitude)["elevation"].to_numpy()


def _between(timeline: Timeline, first: int, last: int) -> np.ndarray:
    """Whether the date, as month x 100 + day, is in a span that may run over the new year."""
    date = np.asarray(timeline.clock.month * 100 + timeline.clock.day)
    return (date >= first) & (date <= last) if first <= last else (date >= first) | (date <= last)


def _calendar_terms(site: Site, timeline: Timeline) -> Iterator[tuple[str, np.ndarray, int]]:
    """Name, hourly value, and how many times of day have an effect of their own."""
    clock, elevation = timeline.clock, sun_elevation(site, timeline)
    workday, weekday, day = timeline.slot < 24, np.asarray(clock.day_of_week), np.asarray(clock.day_of_year)
    easters = pd.Series({year: pd.Timestamp(easter(year)).day_of_year for year in clock.year.unique()})
    after_easter = day - easters[clock.year].to_numpy()
    season = np.cos((day - 22) * 2 * np.pi / 365.25) * (1 if site.latitude >= 0 else -1)
    yield "dusk", 1 / (1 + np.exp(elevation / 3)), 4
    yield "low sun", np.exp(-np.maximum(elevation, 0) / 15), 4
    yield "swing: season", 3 * season, 4
    yield "day length", day_length(np.clip(site.latitude, -60, 60), day) / 3, 4
    for number in range(5):
        yield f"weekday {number}", workday & (weekday == number), 8
    yield "holiday", timeline.holiday & (weekday < 5), 8
    after = (timeline.months[-1] + 1).start_time
    eve = np.append(timeline.holiday[24:], [after in public_holidays(timeline.country, after.year)] * 24)
    yield "before a holiday", eve & ~timeline.holiday & (weekday != 4), 4
    yield "24 December", _between(timeline, 1224, 1224), 6
    yield "25 December", _between(timeline, 1225, 1225), 6
    yield "new year", _between(timeline, 1231, 101), 6
    breaks = {
        "Christmas": _between(timeline, 1222, 102),
        "Easter": (after_easter >= -6) & (after_easter <= 5),
        "local: after Easter": (after_easter >= 0) & (after_easter <= 12),
        "local: February": _between(timeline, 214, 221),
        "local: May": _between(timeline, 525, 531),
        "local: July": _between(timeline, 721, 731),
        "local: September": _between(timeline, 901, 903),
        "local: October": _between(timeline, 1025, 1031),
    }
    for name, inside in breaks.items():
        yield f"{name} workdays", inside & workday, 8
        yield f"{name} break", inside, 0


def _weather_terms(timeline: Timeline, weather: pd.DataFrame, site: Site) -> Iterator[tuple[str, np.ndarray, int]]:
    known = weather.loc[:, weather.notna().mean() > 0.5].interpolate(limit_direction="both")
    if "temp_air" in known:
        for hours in (3, 36):
            temperature = known["temp_air"].ewm(halflife=hours).mean().to_numpy()
            yield f"swing: cold {hours}", np.maximum(_HEATING_BELOW_C - temperature, 0) / 4, 6
            yield f"swing: heat {hours}", np.maximum(temperature - _COOLING_ABOVE_C, 0) / 4, 4
    if "ghi" in known:
        ghi, elevation = known["ghi"], sun_elevation(site, timeline)
        daylight = np.clip(elevation / 5 + 1, 0, 1)
        for level in (60, 300):
            yield f"gloom {level}", np.exp(-ghi.to_numpy() / level) * daylight, 6
        top = pd.Series(1000 * np.maximum(np.sin(np.radians(elevation)), 0) + 5, ghi.index)
        yield "swing: sunny day", 2 * (ghi.ewm(halflife=8).mean() / top.ewm(halflife=8).mean()).to_numpy(), 6


def _terms(site: Site, timeline: Timeline, weather: pd.DataFrame | None) -> Terms:
    """Regressors by name, each (hours, k). School breaks (`local`) are named after the country that they hold for."""
    terms = [*_calendar_terms(site, timeline), *(() if weather is None else _weather_terms(timeline, weather, site))]
    times = {knots: _times_of_day(timeline, knots) if knots else np.ones((1, 1)) for _, _, knots in terms}
    return {
        name.replace("local", site.country): (np.asarray(value)[:, None] * times[knots]).astype(np.float32)
        for name, value, knots in terms
    }


def _departure(values: np.ndarray, timeline: Timeline) -> np.ndarray:
    """Hourly columns less their mean for the month and slot, which the typical days already hold."""
    cell = timeline.month * SLOTS + timeline.slot
    return values - pd.DataFrame(values).groupby(cell).transform("mean").to_numpy()


def _group(category: str) -> str:
    return category if category == "school" else sector_of(category)


def _fit_group(cohorts: Sequence[Cohort], profiles: Profiles, with_weather: bool) -> Arrays:
    """Coefficients by term, shaped (2, k): the effect, and its change per unit of swing."""
    columns: dict[str, np.ndarray] = {}
    blocks = []
    for cohort in cohorts:
        timeline = cohort.timeline
        terms = _terms(cohort.site, timeline, cohort.weather if with_weather else None)
        if cohort.category == HOUSEHOLD:
            # For homes, a fixed week would mostly learn that week's weather in the few years measured.
            terms = {name: x for name, x in terms.items() if not name.startswith(f"{cohort.site.country}:")}
        for name, x in terms.items():
            columns.setdefault(name, sum(map(len, columns.values())) + np.arange(x.shape[1]))
        x = _departure(np.hstack(list(terms.values())), timeline)
        # Every meter-month is put on the scale of its weight, so that no single building decides.
        scale = (cohort.weight / np.maximum(cohort.mean_kw, 1e-9))[:, timeline.month]
        usual = cohort.typical_kw[:, timeline.month, timeline.slot] * scale
        extra = cohort.kwh * scale - usual
        usual, extra = np.where(np.isfinite(extra), usual, 0), np.nan_to_num(extra)
        swing = SWINGS[kind_of(cohort.total_query(profiles))]
        grams = [(x.T * (swing**power @ usual).astype(np.float32)) @ x for power in range(3)]
        sums = [x.T @ (swing**power @ extra) for power in range(2)]
        blocks.append((np.concatenate([columns[name] for name in terms]), np.block([grams[:2], grams[1:]]), sums))
    size = sum(map(len, columns.values()))
    gram, moment = np.zeros((2 * size, 2 * size)), np.zeros(2 * size)
    for own, own_gram, sums in blocks:
        both = np.concatenate([own, own + size])
        gram[np.ix_(both, both)] += own_gram
        moment[both] += np.concatenate(sums)
    free = np.concatenate([np.arange(size), *(size + own for name, own in columns.items() if name.startswith("swing"))])
    meters = max(sum(len(cohort.meters) for cohort in cohorts), 100)
    coefficients = np.zeros(2 * size, dtype=np.float32)
    coefficients[free] = np.linalg.solve(gram[np.ix_(free, free)] + _PENALTY * meters * np.eye(len(free)), moment[free])
    return {name: coefficients.reshape(2, size)[:, own] for name, own in columns.items()}


def fit_day_effects(cohorts: Sequence[Cohort], profiles: Profiles) -> Arrays:
    """Coefficients by `group/calendar/term`, and by `group/weather/term` for use when the weather is known."""
    effects: Arrays = {}
    for group in dict.fromkeys(_group(cohort.category) for cohort in cohorts):
        own = [cohort for cohort in cohorts if _group(cohort.category) == group]
        for variant in ("calendar", "weather")[: 1 + any(cohort.weather is not None for cohort in own)]:
            fitted = _fit_group(own, profiles, variant == "weather")
            effects |= {f"{group}/{variant}/{name}": value for name, value in fitted.items()}
    return effects


def hourly_factors(effects: Arrays, query: Query, weather: pd.DataFrame | None) -> np.ndarray:
    """Factors on the typical days, shaped (len(SWINGS), hours)."""
    group = _group(query.category)
    if f"{group}/calendar/dusk" not in effects:
        group = next(iter(effects)).split("/")[0]
    variant = "weather" if weather is not None and f"{group}/weather/dusk" in effects else "calendar"
    effect = np.zeros((len(query.timeline), 2))
    for name, x in _terms(query.site, query.timeline, weather).items():
        if f"{group}/{variant}/{name}" in effects:
            effect += x @ effects[f"{group}/{variant}/{name}"].T
    base, per_swing = _departure(effect, query.timeline).T
    return np.clip(1 + base + SWINGS[:, None] * per_swing, *_LIMITS)
