"""What the plants produce in a year, for the Plant page. It needs no bills."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.reconstruct import billed_timeline
from lpcore.memo import Memo
from lpcore.report.headline import KeyFigure, counted, kwh, kwh_range
from lpcore.sharing.ranges import Z_P90
from lpcore.solar.outlook import by_calendar_month, months_to_show
from lpcore.solar.plant import Plant, unit_plant, yield_per_kwp
from lpcore.solar.weather import Production, Weather, production_on, weather_on
from lpcore.words import spaced


@dataclass(frozen=True, eq=False)
class Outlook:
    """Each plant's name and kWh by calendar month, the notes on them, and the relative error of their year."""

    plants: list[tuple[str, pd.Series]]
    notes: tuple[str, ...]
    yearly_sd: float = 0.0

    def key_figures(self, kwp: float, yearly_use_kwh: float) -> list[KeyFigure]:
        """The production, and what it is per kWp and against the members' demand, where those are known."""
        months = pd.concat([by_month for _, by_month in self.plants], axis=1).sum(axis=1)
        total = months.sum()
        span = "a year" if len(months) == 12 else f"in {counted(len(months), 'month')}"
        low, high = (float(f"{total * (1 + side * Z_P90 * self.yearly_sd):.3g}") for side in (-1, 1))
        likely = f"Likely {kwh_range(low, high)}" if low < high else ""
        cards = [KeyFigure(f"Production {span}", kwh(total), likely, "The range should hold eight years in ten.")]
        if kwp > 0:
            cards.append(
                KeyFigure("Per kWp", kwh(total / kwp), f"from {spaced(kwp, 'g')} kWp", "What each kWp produces.")
            )
        if yearly_use_kwh and len(months) == 12:
            share, demand = f"{total / yearly_use_kwh:.0%}", f"of {kwh(yearly_use_kwh)} used"
            meaning = "Only what is used in the same hour is shared: the results show how much."
            cards.append(KeyFigure("Production against demand", share, demand, meaning))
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

    def outlook(self, plants: Sequence[Plant], memo: Memo) -> Outlook:
        """What these plants would produce."""
        months = [(plant.name, self.monthly_kwh(plant, memo)) for plant in plants]
        return Outlook(months, self.weather.notes, self.weather.yearly_sd)


def own_outlook(own: Production, site: Site, billed: Timeline | None) -> Outlook:
    """The user's own production over the billed months, or else over its own last year."""
    timeline = billed or months_to_show(own.kwh.index, site.timezone, site.country)
    laid = production_on(timeline, own)
    return Outlook([("Production", by_calendar_month(laid.kwh.to_numpy(), timeline))], laid.notes)
