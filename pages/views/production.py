"""What the plants produce in a year, for the Plant page. It needs no bills."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.reconstruct import billed_timeline
from lpcore.memo import Memo
from lpcore.report.headline import KeyFigure, kwh, likely_kwh
from lpcore.sharing.ranges import Z_P90
from lpcore.solar.plant import Plant, unit_plant, yield_per_kwp
from lpcore.solar.weather import Production, Weather, production_on, weather_on
from lpcore.words import Message, formatted, tr, trn

_ANY_YEAR = 2025


def yearly_use_kwh(bills: Bills) -> float:
    """The members' use over twelve months, each member's from the mean of their own bills."""
    return float(12 * bills.table[bills.columns].sum(axis=1).groupby(bills.member_of_row).mean().sum())


def starting_kwp(use_kwh: float, kwh_per_kwp: float) -> float:
    """A round size that produces about half the yearly use: a larger plant shares less of what it makes."""
    return max(float(f"{use_kwh / 2 / max(kwh_per_kwp, 100.0):.2g}"), 0.5)


def months_to_show(hours: pd.Index | None, timezone: str, country: str) -> Timeline:
    """Without bills: the last twelve whole months of a series' hours, or all that it has, or else any year."""
    if hours is None:
        return Timeline(f"{_ANY_YEAR}-01", f"{_ANY_YEAR}-12", timezone, country)
    days = pd.DatetimeIndex(hours[[0, -1]]).tz_convert(timezone).tz_localize(None) + pd.to_timedelta([-1, 1], unit="D")
    first, last = days.to_period("M") + np.array([1, -1])
    if first > last:
        first = last = days.mean().to_period("M")
    return Timeline(str(max(first, last - 11)), str(last), timezone, country)


def by_calendar_month(kwh: np.ndarray, timeline: Timeline) -> pd.Series:
    """Hourly kWh summed by month, 1 to 12, as the mean of the years that have that month."""
    return pd.Series(timeline.monthly_sums(kwh)).groupby(timeline.calendar_month + 1).mean()


@dataclass(frozen=True, eq=False)
class MonthlyProduction:
    """Each plant's name and kWh by calendar month, the notes on them, and the relative error of their year."""

    plants: list[tuple[str, pd.Series]]
    notes: tuple[str, ...]
    yearly_sd: float = 0.0

    def key_figures(self, kwp: float, yearly_use_kwh: float) -> list[KeyFigure]:
        """The production, and what it is per kWp and against the members' demand, where those are known."""
        months = pd.concat([by_month for _, by_month in self.plants], axis=1).sum(axis=1)
        total = months.sum()
        title = (
            tr("Production a year")
            if len(months) == 12
            else trn("Production in {count} month", "Production in {count} months", len(months))
        )
        likely = likely_kwh(*(total * (1 + side * Z_P90 * self.yearly_sd) for side in (-1, 1)))
        cards = [KeyFigure(title, kwh(total), likely, tr("The range should hold eight years in ten."))]
        if kwp > 0:
            cards.append(
                KeyFigure(
                    tr("Per kWp"), kwh(total / kwp), tr("from {kwp:,g} kWp", kwp=kwp), tr("What each kWp produces.")
                )
            )
        if yearly_use_kwh and len(months) == 12:
            share = formatted(total / yearly_use_kwh, ".0%")
            demand = tr("of {kwh:,.0f} kWh used", kwh=yearly_use_kwh)
            meaning = tr("Only what is used in the same hour is shared: the results show how much.")
            cards.append(KeyFigure(tr("Production against demand"), share, demand, meaning))
        return cards


@dataclass(frozen=True, eq=False)
class SolarYear:
    """Twelve months or more of weather at a site."""

    site: Site
    timeline: Timeline
    weather: Weather

    @classmethod
    def of(cls, site: Site, bills: Bills | None, given: Weather | None) -> "SolarYear":
        """The billed months made up to a year, as in the results, or else the weather's own last year."""
        if bills:
            timeline = billed_timeline(bills, site, whole_year=True)
        else:
            hours = given.frame.index if given and given.kind == "actual" else None
            last = months_to_show(hours, site.timezone, site.country)
            timeline = replace(last, first=str(last.months[-1] - 11))
        return cls(site, timeline, weather_on(timeline, site, given))

    def monthly_kwh(self, plant: Plant, memo: Memo) -> pd.Series:
        """A plant's kWh by calendar month. Only a new orientation or design is simulated again."""
        yields: dict[Plant, pd.Series] = memo.get("plant yields", self, dict)
        unit = unit_plant(plant)
        if unit not in yields:
            yields[unit] = by_calendar_month(yield_per_kwp(unit, self.site, self.weather), self.timeline)
        return plant.kwp * yields[unit]

    def production(self, plants: Sequence[Plant], memo: Memo) -> MonthlyProduction:
        """What these plants would produce."""
        months = [(plant.name, self.monthly_kwh(plant, memo)) for plant in plants]
        return MonthlyProduction(months, self.weather.notes, self.weather.yearly_sd)


def own_production(own: Production, site: Site, billed: Timeline | None) -> MonthlyProduction:
    """The user's own production over the billed months, or else over its own last year."""
    timeline = billed or months_to_show(own.kwh.index, site.timezone, site.country)
    aligned = production_on(timeline, own)
    return MonthlyProduction(
        [(Message("Production"), by_calendar_month(aligned.kwh.to_numpy(), timeline))], aligned.notes
    )
