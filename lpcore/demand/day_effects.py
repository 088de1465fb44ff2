"""How single days differ from a month's typical ones: daylight, weekday, feasts and, if known, the weather.

A ridge regression on the summed load of many meters gives one hourly factor per kind of member. The kinds are
classes of `Query.seasonality`: a home whose bills soar in winter follows the temperature more.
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

SEASONALITIES = np.array([-0.25, 0.0, 0.15, 0.35, 0.7])
"""The seasonality that stands for each class."""
_SLOPED = "swing: "
"""Starts the stored name of a term whose effect grows with seasonality. Terms' names are part of the model format."""
_PENALTY = 3.0
"""In hours of data: an effect seen for this long is trusted by half."""
_LEAST_METERS = 100
"""Fewer meters are penalised as this many are, since their sum is noisy."""
FACTOR_LIMITS = (0.25, 2.5)
_HEATING_BELOW_C, _COOLING_ABOVE_C = 15.5, 22.0

Terms = dict[str, np.ndarray]


def seasonality_class(query: Query) -> np.ndarray:
    """Each member's nearest position in `SEASONALITIES`."""
    return np.searchsorted((SEASONALITIES[1:] + SEASONALITIES[:-1]) / 2, query.seasonality)


def _times_of_day(timeline: Timeline, knots: int) -> np.ndarray:
    """Overlapping triangles over the clock, (hours, knots), after a constant for the whole day."""
    # Hours from each knot, the short way round the clock.
    apart = np.abs((timeline.slot[:, None] % 24 - np.arange(knots) * 24 / knots + 12) % 24 - 12)
    return np.column_stack([np.ones(len(timeline)), np.maximum(1 - apart * knots / 24, 0)]).astype(np.float32)


def day_length(latitude: float, day_of_year: np.ndarray) -> np.ndarray:
    """Hours from sunrise to sunset at a latitude in degrees north, for days counted from 1."""
    from pvlib.solarposition import declination_spencer71

    # The sunrise equation: cos(hour angle) = -tan(latitude) tan(declination).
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
    # 1 on the coldest day, about 22 January in the north, and -1 half a year on.
    season = np.cos((day - 22) * 2 * np.pi / 365.25) * (1 if site.latitude >= 0 else -1)
    # The divisors bring each term to a spread near 1, so that one penalty suits all.
    yield "dusk", 1 / (1 + np.exp(elevation / 3)), 4
    yield "low sun", np.exp(-np.maximum(elevation, 0) / 15), 4
    yield f"{_SLOPED}season", 3 * season, 4
    yield "day length", day_length(np.clip(site.latitude, -60, 60), day) / 3, 4
    for number in range(5):
        yield f"weekday {number}", workday & (weekday == number), 8
    yield "holiday", timeline.holiday & (weekday < 5), 8
    after = (timeline.months[-1] + 1).start_time
    eve = np.append(
        timeline.holiday[24:], [after in public_holidays(timeline.country, after.year, timeline.subdivision)] * 24
    )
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
        # Degrees of heating and cooling, smoothed since rooms follow the air in hours and walls in days.
        for hours in (3, 36):
            temperature = known["temp_air"].ewm(halflife=hours).mean().to_numpy()
            yield f"{_SLOPED}cold {hours}", np.maximum(_HEATING_BELOW_C - temperature, 0) / 4, 6
            yield f"{_SLOPED}heat {hours}", np.maximum(temperature - _COOLING_ABOVE_C, 0) / 4, 4
    if "ghi" in known:
        ghi, elevation = known["ghi"], sun_elevation(site, timeline)
        daylight = np.clip(elevation / 5 + 1, 0, 1)
        for level in (60, 300):
            yield f"gloom {level}", np.exp(-ghi.to_numpy() / level) * daylight, 6
        # Recent sunshine as a share of a clear sky's, which is roughly 1000 W/m² times the sine of the elevation.
        clear_sky = pd.Series(1000 * np.maximum(np.sin(np.radians(elevation)), 0) + 5, ghi.index)
        yield f"{_SLOPED}sunny day", 2 * (ghi.ewm(halflife=8).mean() / clear_sky.ewm(halflife=8).mean()).to_numpy(), 6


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


def _normal_equations(cohort: Cohort, terms: Terms, profiles: Profiles) -> tuple[np.ndarray, np.ndarray]:
    """One cohort's X'WX and X'Wy, for the effects `a` followed by their slopes `b` on seasonality.

    A meter of seasonality s, whose typical days give `usual` in an hour with regressors x, is modelled as

        extra / usual = x (a + s b),  where extra = measured - usual.

    Weighting each hour by `usual` cancels the division, and least squares then gives

        | G0  G1 | |a|   |m0|      Gp = sum of s^p usual x'x
        | G1  G2 | |b| = |m1|      mp = sum of s^p extra x'

    with sums over meters and hours. All meters share x, so they are summed first.
    """
    timeline = cohort.timeline
    x = _departure(np.hstack(list(terms.values())), timeline)
    # Every meter-month is put on the scale of its weight, so that no single building decides.
    scale = (cohort.weight / np.maximum(cohort.mean_kw, 1e-9))[:, timeline.month]
    usual = cohort.typical_kw[:, timeline.month, timeline.slot] * scale
    extra = cohort.kwh * scale - usual
    # An hour without a reading gets no weight.
    usual, extra = np.where(np.isfinite(extra), usual, 0), np.nan_to_num(extra)
    seasonality = SEASONALITIES[seasonality_class(cohort.total_query(profiles))]
    g0, g1, g2 = ((x.T * (seasonality**p @ usual).astype(np.float32)) @ x for p in range(3))
    m0, m1 = (x.T @ (seasonality**p @ extra) for p in range(2))
    return np.block([[g0, g1], [g1, g2]]), np.concatenate([m0, m1])


def _fit_group(cohorts: Sequence[Cohort], profiles: Profiles, with_weather: bool) -> Arrays:
    """Coefficients by term, shaped (2, k): the effect, and its change per unit of seasonality."""
    # Cohorts differ in their terms, such as a country's school breaks, so each term has fixed columns among all.
    columns: dict[str, np.ndarray] = {}
    equations = []
    for cohort in cohorts:
        terms = _terms(cohort.site, cohort.timeline, cohort.weather if with_weather else None)
        if cohort.category == HOUSEHOLD:
            # For homes, a fixed week would mostly learn that week's weather in the few years measured.
            terms = {name: x for name, x in terms.items() if not name.startswith(f"{cohort.site.country}:")}
        for name, x in terms.items():
            columns.setdefault(name, sum(map(len, columns.values())) + np.arange(x.shape[1]))
        own_columns = np.concatenate([columns[name] for name in terms])
        equations.append((own_columns, *_normal_equations(cohort, terms, profiles)))

    # Normal equations add up over cohorts. The unknowns are all the effects, then all the slopes.
    size = sum(map(len, columns.values()))
    gram, moment = np.zeros((2 * size, 2 * size)), np.zeros(2 * size)
    for own_columns, own_gram, own_moment in equations:
        unknowns = np.concatenate([own_columns, size + own_columns])
        gram[np.ix_(unknowns, unknowns)] += own_gram
        moment[unknowns] += own_moment

    # Ridge regression: (X'WX + penalty I) coefficients = X'Wy. The slopes of unmarked terms are held at zero.
    slopes = [size + own for name, own in columns.items() if name.startswith(_SLOPED)]
    free = np.concatenate([np.arange(size), *slopes])
    penalty = _PENALTY * max(sum(len(cohort.meters) for cohort in cohorts), _LEAST_METERS)
    coefficients = np.zeros(2 * size, dtype=np.float32)
    coefficients[free] = np.linalg.solve(gram[np.ix_(free, free)] + penalty * np.eye(len(free)), moment[free])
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
    """Factors on the typical days, shaped (len(SEASONALITIES), hours).

    `effects` is from `fit_day_effects`, and `weather` the billed period's own, or None.
    """
    group = _group(query.category)
    if f"{group}/calendar/dusk" not in effects:
        group = next(iter(effects)).split("/")[0]
    variant = "weather" if weather is not None and f"{group}/weather/dusk" in effects else "calendar"
    effect = np.zeros((len(query.timeline), 2))
    for name, x in _terms(query.site, query.timeline, weather).items():
        if f"{group}/{variant}/{name}" in effects:
            effect += x @ effects[f"{group}/{variant}/{name}"].T
    base, slope = _departure(effect, query.timeline).T
    return np.clip(1 + base + SEASONALITIES[:, None] * slope, *FACTOR_LIMITS)
