"""Time-of-use tariffs: which band each hour is billed in."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from dateutil.easter import easter

from lpcore.errors import InputError
from lpcore.resources import DATA_DIR
from lpcore.words import Message

TOTAL = "total"
"""The bill column that covers every hour. Every tariff accepts it."""

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday")
MONTHS = tuple(range(1, 13))
SEASONS = ("", "summer", "winter")
QUARTERS = 96
_RESERVED = {"member", "month", "category", "region", "contracted_kw", "estimated"}
_HOLIDAY = re.compile(r"(\d{4}-)?\d\d-\d\d|easter[+-]\d{1,3}")


@dataclass(frozen=True)
class Rule:
    """Clock hours (0 to 23), days and months that belong to a band. A holiday counts only as `holiday`.

    `quarters` adds the quarter hours (0 to 95) of hours that belong to it in part. A `season` of `summer` or `winter`
    keeps the rule to the days of summer time, or to the others.
    """

    band: str
    hours: tuple[int, ...]
    days: tuple[str, ...] = DAYS
    months: tuple[int, ...] = MONTHS
    quarters: tuple[int, ...] = ()
    season: str = ""

    @property
    def all_quarters(self) -> list[int]:
        """Every quarter hour of the day that it covers, in order."""
        return sorted({*self.quarters, *(4 * hour + quarter for hour in self.hours for quarter in range(4))})

    def between(self, spans: Iterable[Iterable[float | str]]) -> "Rule":
        """This rule over `(start, end)` spans, such as `(22, "06:30")`, which may run past midnight."""
        edges = [[_quarter(time) for time in span] for span in spans]
        covered = [q % QUARTERS for start, end in edges for q in range(start, end if end > start else end + QUARTERS)]
        hours = dict.fromkeys(q // 4 for q in covered if {q - q % 4 + i for i in range(4)} <= set(covered))
        return replace(self, hours=tuple(hours), quarters=tuple(q for q in covered if q // 4 not in hours))


@dataclass(frozen=True)
class Tariff:
    """Bands and their hours. The first matching rule wins, and other hours go to `otherwise`.

    `holidays` are `MM-DD`, `YYYY-MM-DD` or `easter+N`. `merged` names bill columns that cover several bands.
    With `clock="winter"` the bands ignore summer time. `inferred` says that a reader took it from the band names and
    nobody chose it, so that a study may put the hours of its site in its place: see `lpcore.community.local_bands`.
    """

    name: str
    title: str
    bands: tuple[str, ...]
    otherwise: str
    rules: tuple[Rule, ...] = ()
    holidays: tuple[str, ...] = ()
    merged: tuple[tuple[str, tuple[str, ...]], ...] = ()
    clock: str = "local"
    inferred: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        names = [*self.bands, *(name for name, _ in self.merged)]
        used = {self.otherwise, *(rule.band for rule in self.rules)}
        checks = {
            Message("it must have 1 to 8 bands"): 1 <= len(self.bands) <= 8,
            Message("band names must be texts that differ"): all(isinstance(name, str) and name for name in names)
            and len(set(names)) == len(names),
            Message("a band has the name of another bill column"): not _RESERVED & set(names)
            and (TOTAL not in names or names == [TOTAL]),
            Message("every band needs hours, and every rule a listed band"): used == set(self.bands),
            Message("a merged column lists an unknown band"): all(set(parts) <= used for _, parts in self.merged),
            Message("days must be among {days}", days=", ".join(DAYS)): all(
                set(rule.days) <= set(DAYS) for rule in self.rules
            ),
            Message("months must be 1 to 12"): all(set(rule.months) <= set(MONTHS) for rule in self.rules),
            Message("a season must be summer or winter"): all(rule.season in SEASONS for rule in self.rules),
            Message("holidays must be MM-DD, YYYY-MM-DD or easter+N"): all(map(_HOLIDAY.fullmatch, self.holidays)),
            Message("clock must be local or winter"): self.clock in ("local", "winter"),
        }
        for cause, holds in checks.items():
            if not holds:
                raise InputError(Message("the tariff is not valid: {cause}", cause=cause))

    @property
    def columns(self) -> dict[str, tuple[str, ...]]:
        """Every energy column that a bill may have, with the bands that it covers."""
        return {**{band: (band,) for band in self.bands}, **dict(self.merged), TOTAL: self.bands}

    def band_shares(self, times: pd.DatetimeIndex) -> np.ndarray:
        """The fraction in each band of the clock hour of each zone-aware time, shaped (times, bands)."""
        shares, hour = self._week(times)
        return shares[hour]

    def band_of(self, times: pd.DatetimeIndex) -> np.ndarray:
        """The position in `bands` of the band with most of each zone-aware time's hour. A tie goes to the first."""
        shares, hour = self._week(times)
        return shares.argmax(axis=-1)[hour]

    def _week(self, times: pd.DatetimeIndex) -> tuple[np.ndarray, tuple[Any, ...]]:
        """Band shares by summer time, month, day and hour, and the index of each time in them."""
        local = times.tz_localize(None)
        seasonal = self.clock == "winter" or any(rule.season for rule in self.rules)
        winter = _winter_clock(times) if seasonal else local
        clock = winter if self.clock == "winter" else local
        day = np.where(self._is_holiday(clock), DAYS.index("holiday"), clock.day_of_week)
        return _shares(self), ((winter != local).astype(int), clock.month, day, clock.hour)

    def column_of(self, times: pd.DatetimeIndex, columns: Iterable[str]) -> np.ndarray:
        """The position in `columns`, which together cover each band once, of each zone-aware time."""
        position = {band: i for i, column in enumerate(columns) for band in self.columns[column]}
        return np.array([position[band] for band in self.bands])[self.band_of(times)]

    def with_off_peak(self, hours: Iterable[int]) -> "Tariff":
        """This two-band tariff with other off-peak clock hours (0 to 23), which differ from meter to meter."""
        chosen = tuple(sorted(set(hours)))
        require_two_bands(self)
        if not 0 < len(chosen) < 24 or not set(chosen) <= set(range(24)):
            raise InputError(Message("choose between 1 and 23 off-peak hours, each from 0 to 23"))
        return replace(self, rules=(Rule(self.bands[1], chosen),), otherwise=self.bands[0], inferred=False)

    def _is_holiday(self, clock: pd.DatetimeIndex) -> np.ndarray:
        dates = [_holiday_date(text, int(year)) for year in clock.year.unique() for text in self.holidays]
        return clock.normalize().isin(pd.to_datetime(dates, format="%Y-%m-%d", errors="coerce"))


def require_two_bands(tariff: Tariff) -> None:
    """Refuse a tariff that has no off-peak hours to set."""
    if len(tariff.bands) != 2:
        raise InputError(
            Message("off-peak hours can be set for a two-band tariff only, not for {tariff}", tariff=tariff.name)
        )


@lru_cache(maxsize=32)
def _shares(tariff: Tariff) -> np.ndarray:
    band = np.full((2, 13, len(DAYS), QUARTERS), tariff.bands.index(tariff.otherwise))
    for rule in reversed(tariff.rules):
        summer = [0, 1] if not rule.season else [int(rule.season == "summer")]
        days = [DAYS.index(day) for day in rule.days]
        band[np.ix_(summer, rule.months, days, rule.all_quarters)] = tariff.bands.index(rule.band)
    return np.eye(len(tariff.bands))[band.reshape(*band.shape[:-1], 24, 4)].mean(axis=-2)


def band_cover(tariff: Tariff) -> np.ndarray:
    """1 where one of the tariff's columns covers a band, shaped (columns, bands)."""
    return np.array([[band in parts for band in tariff.bands] for parts in tariff.columns.values()], dtype=float)


def _holiday_date(text: str, year: int) -> str:
    if text.startswith("easter"):
        return f"{pd.Timestamp(easter(year)) + pd.Timedelta(days=int(text[6:])):%Y-%m-%d}"
    return text if len(text) == 10 else f"{year}-{text}"


def _winter_clock(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The smaller of January's and July's offsets is winter time in both hemispheres, and in Ireland."""
    offset = min(pd.Timestamp(times[0].year, month, 15, tz=times.tz).utcoffset() for month in (1, 7))
    return times.tz_convert("UTC").tz_localize(None) + offset


def _quarter(time: float | str) -> int:
    """The quarter hours from midnight to a time such as 7, 7.5 or "07:30"."""
    clock = re.fullmatch(r"(\d\d?)(?::([0-5]\d))?", time) if isinstance(time, str) else None
    quarter = 4 * (int(clock[1]) + int(clock[2] or 0) / 60 if clock else time)
    if quarter not in range(QUARTERS + 1):
        raise InputError(
            Message('hours must be whole numbers from 0 to 24, or quarter hours such as "06:30" or "09:15"')
        )
    return int(quarter)


def _rule(definition: dict[str, Any]) -> Rule:
    days, months = tuple(definition.get("days", DAYS)), tuple(definition.get("months", MONTHS))
    rule = Rule(definition["band"], (), days, months, season=definition.get("season", ""))
    return rule.between(definition.get("hours", [[0, 24]]))


def _from_definition(definition: dict[str, Any]) -> Tariff:
    name = str(definition.get("name", "custom"))
    rules = tuple(map(_rule, definition.get("rules", ())))
    return Tariff(
        name=name,
        title=str(definition.get("title", name)),
        bands=tuple(definition["bands"]),
        otherwise=definition["otherwise"],
        rules=rules,
        holidays=tuple(definition.get("holidays", ())),
        merged=tuple((column, tuple(bands)) for column, bands in definition.get("merged", {}).items()),
        clock=definition.get("clock", "local"),
    )


@cache
def _definitions() -> dict[str, dict[str, Any]]:
    text = (DATA_DIR / "tariffs.json").read_text(encoding="utf-8")
    return {definition["name"]: definition for definition in json.loads(text)["tariffs"]}


@cache
def built_in_tariffs() -> dict[str, Tariff]:
    """The shipped tariffs by name."""
    return {
        name: replace(_from_definition(definition), title=Message(definition["title"]))
        for name, definition in _definitions().items()
    }


@dataclass(frozen=True)
class Scope:
    """Where a shipped tariff holds. Those of one `family` are billed under the same words, over different hours.

    `area` is degrees south, north, west and east within the country. `note` says what to check on a bill.
    """

    country: str = ""
    family: str = ""
    area: tuple[float, ...] = (-90, 90, -180, 180)
    note: str = ""


def scope_of(tariff: Tariff) -> Scope:
    """The scope of the shipped tariff of this name. Any other has an empty one."""
    return Scope(**_definitions().get(tariff.name, {}).get("scope", {}))


def family_of(tariff: Tariff) -> list[Tariff]:
    """The shipped tariffs that this one's band names could also mean."""
    family = scope_of(tariff).family
    return [other for other in built_in_tariffs().values() if family and scope_of(other).family == family]


def usual_tariff(country: str) -> Tariff:
    """The tariff to suppose in a country when there are no bills to tell."""
    return built_in_tariffs()[
        {"IT": "it-f123", "GB": "uk-rag", "ES": "es-20td", "FR": "fr-hphc"}.get(country, "single")
    ]


def parse_tariff(content: bytes, file: str) -> Tariff:
    """Read a tariff from JSON, laid out like an entry of `lpcore/data/tariffs.json`."""
    try:
        return _from_definition(json.loads(content))
    except InputError as error:
        raise InputError(error.problems[0].cause, file) from None
    except json.JSONDecodeError as error:
        raise InputError(Message("a tariff file must be JSON: {fault}", fault=error.msg), file, error.lineno) from None
    except KeyError as error:
        raise InputError(Message("the tariff lacks {key}", key=str(error)), file) from None
    except (TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(Message('a tariff is a JSON object with "bands", "rules" and "otherwise"'), file) from None


def get_tariff(tariff: str | Path | Tariff) -> Tariff:
    """A tariff from its name or from the path of a file that defines it."""
    if isinstance(tariff, Tariff):
        return tariff
    if str(tariff) in built_in_tariffs():
        return built_in_tariffs()[str(tariff)]
    if Path(tariff).is_file():
        return parse_tariff(Path(tariff).read_bytes(), Path(tariff).name)
    raise InputError(
        Message(
            "unknown tariff {name}: give a tariff file or one of {tariffs}",
            name=repr(str(tariff)),
            tariffs=", ".join(built_in_tariffs()),
        )
    )
