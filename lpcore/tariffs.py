"""Time-of-use tariffs: which band each hour is billed in."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from dateutil.easter import easter

from lpcore.errors import InputError

TOTAL = "total"
"""The bill column that covers every hour. Every tariff accepts it."""

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday")
_MONTHS = tuple(range(1, 13))
_RESERVED = {"member", "month", "category", "region", "contracted_kw", "estimated"}
_HOLIDAY = re.compile(r"(\d{4}-)?\d\d-\d\d|easter[+-]\d{1,3}")


@dataclass(frozen=True)
class Rule:
    """Clock hours (0 to 23), days and months that belong to a band. A holiday counts only as `holiday`."""

    band: str
    hours: tuple[int, ...]
    days: tuple[str, ...] = _DAYS
    months: tuple[int, ...] = _MONTHS


@dataclass(frozen=True)
class Tariff:
    """Bands and their hours. The first matching rule wins, and other hours go to `otherwise`.

    `holidays` are `MM-DD`, `YYYY-MM-DD` or `easter+N`. `merged` names bill columns that cover several bands.
    With `clock="winter"` the bands ignore summer time.
    """

    name: str
    title: str
    bands: tuple[str, ...]
    otherwise: str
    rules: tuple[Rule, ...] = ()
    holidays: tuple[str, ...] = ()
    merged: tuple[tuple[str, tuple[str, ...]], ...] = ()
    clock: str = "local"

    def __post_init__(self) -> None:
        names = [*self.bands, *(name for name, _ in self.merged)]
        used = {self.otherwise, *(rule.band for rule in self.rules)}
        checks = {
            "it must have 1 to 8 bands": 1 <= len(self.bands) <= 8,
            "band names must be texts that differ": all(isinstance(name, str) and name for name in names)
            and len(set(names)) == len(names),
            "a band has the name of another bill column": not _RESERVED & set(names)
            and (TOTAL not in names or names == [TOTAL]),
            "every band needs hours, and every rule a listed band": used == set(self.bands),
            "a merged column lists an unknown band": all(set(parts) <= used for _, parts in self.merged),
            f"days must be among {', '.join(_DAYS)}": all(set(rule.days) <= set(_DAYS) for rule in self.rules),
            "months must be 1 to 12": all(set(rule.months) <= set(_MONTHS) for rule in self.rules),
            "holidays must be MM-DD, YYYY-MM-DD or easter+N": all(map(_HOLIDAY.fullmatch, self.holidays)),
            "clock must be local or winter": self.clock in ("local", "winter"),
        }
        for cause, holds in checks.items():
            if not holds:
                raise InputError(f"the tariff is not valid: {cause}")

    @property
    def columns(self) -> dict[str, tuple[str, ...]]:
        """Every energy column that a bill may have, with the bands that it covers."""
        return {**{band: (band,) for band in self.bands}, **dict(self.merged), TOTAL: self.bands}

    def band_of(self, times: pd.DatetimeIndex) -> np.ndarray:
        """The position in `bands` of each zone-aware time."""
        clock = _winter_clock(times) if self.clock == "winter" else times.tz_localize(None)
        day = np.where(self._is_holiday(clock), _DAYS.index("holiday"), clock.day_of_week)
        table = np.full((13, len(_DAYS), 24), self.bands.index(self.otherwise))
        for rule in reversed(self.rules):
            table[np.ix_(rule.months, [_DAYS.index(d) for d in rule.days], rule.hours)] = self.bands.index(rule.band)
        return table[clock.month, day, clock.hour]

    def column_of(self, times: pd.DatetimeIndex, columns: Iterable[str]) -> np.ndarray:
        """The position in `columns`, which together cover each band once, of each zone-aware time."""
        position = {band: i for i, column in enumerate(columns) for band in self.columns[column]}
        return np.array([position[band] for band in self.bands])[self.band_of(times)]

    def with_off_peak(self, hours: Iterable[int]) -> "Tariff":
        """This two-band tariff with other off-peak clock hours (0 to 23), which differ from meter to meter."""
        chosen = tuple(sorted(set(hours)))
        if len(self.bands) != 2:
            raise InputError(f"off-peak hours can be set for a two-band tariff only, not for {self.name}")
        if not 0 < len(chosen) < 24 or not set(chosen) <= set(range(24)):
            raise InputError("choose between 1 and 23 off-peak hours, each from 0 to 23")
        return replace(self, rules=(Rule(self.bands[1], chosen),), otherwise=self.bands[0])

    def _is_holiday(self, clock: pd.DatetimeIndex) -> np.ndarray:
        dates = [_holiday_date(text, int(year)) for year in clock.year.unique() for text in self.holidays]
        return clock.normalize().isin(pd.to_datetime(dates, format="%Y-%m-%d", errors="coerce"))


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


def _hours(spans: list[list[int]]) -> tuple[int, ...]:
    """Clock hours in `[start, end]` spans, which may run past midnight."""
    if not all(hour in range(25) for span in spans for hour in span):
        raise InputError("the tariff is not valid: hours must be whole numbers from 0 to 24")
    return tuple(h % 24 for start, end in spans for h in range(int(start), int(end if end > start else end + 24)))


def _from_definition(definition: dict[str, Any]) -> Tariff:
    name = str(definition.get("name", "custom"))
    rules = tuple(
        Rule(r["band"], _hours(r.get("hours", [[0, 24]])), tuple(r.get("days", _DAYS)), tuple(r.get("months", _MONTHS)))
        for r in definition.get("rules", ())
    )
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
def built_in_tariffs() -> dict[str, Tariff]:
    """The shipped tariffs by name."""
    text = (Path(__file__).parent / "data" / "tariffs.json").read_text(encoding="utf-8")
    return {definition["name"]: _from_definition(definition) for definition in json.loads(text)["tariffs"]}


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
        raise InputError(str(error), file) from None
    except json.JSONDecodeError as error:
        raise InputError(f"a tariff file must be JSON: {error.msg}", file, error.lineno) from None
    except KeyError as error:
        raise InputError(f"the tariff lacks {error}", file) from None
    except (TypeError, ValueError, AttributeError, RecursionError):
        raise InputError('a tariff is a JSON object with "bands", "rules" and "otherwise"', file) from None


def get_tariff(tariff: str | Path | Tariff) -> Tariff:
    """A tariff from its name or from the path of a file that defines it."""
    if isinstance(tariff, Tariff):
        return tariff
    if str(tariff) in built_in_tariffs():
        return built_in_tariffs()[str(tariff)]
    if Path(tariff).is_file():
        return parse_tariff(Path(tariff).read_bytes(), Path(tariff).name)
    raise InputError(f"unknown tariff {str(tariff)!r}: give a tariff file or one of {', '.join(built_in_tariffs())}")
