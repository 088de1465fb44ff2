"""Made-up communities to try the product on. They are simulated, and no evidence of accuracy.

Nothing here comes from measured meters or from the profiles that the methods use.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from lpcore.community.coverage import best_year
from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.day_effects import sun_elevation
from lpcore.errors import Problem
from lpcore.readers.bills import read_bills
from lpcore.readers.source import Source
from lpcore.solar.plant import Plant
from lpcore.study import Study
from lpcore.words import Message, say, tr

SIMULATED = Problem(Message("These readings are simulated, and are no evidence of accuracy."))
"""The note that an example's readings carry."""

_YEAR, _YEAR_HOURS = 2025, 8760
_LIGHTS = Message("Street lights")
_MONTHS = ("gen", "feb", "mar", "apr", "mag", "giu", "lug", "ago", "set", "ott", "nov", "dic")


@dataclass(frozen=True)
class _Premises:
    """Open from one clock hour to another on the first `days` of the week.

    `idle` is the load left when closed. `word` is their kind, as a secretary would type it.
    """

    category: str
    yearly_kwh: float
    hours: tuple[int, int]
    days: int
    idle: float
    closed_months: tuple[int, ...] = ()
    word: str = ""


@dataclass(frozen=True, eq=False)
class Example:
    """A community's recipe. Its homes use about `home_kwh` a year, and dine around the clock hour `dinner`.

    `untidy` bills are written as a real community's spreadsheet, and go through the reader.
    """

    title: str
    description: str
    site: Site
    tariff: str
    plants: tuple[Plant, ...]
    homes: int
    home_kwh: float
    dinner: float
    summer_cooling: float
    premises: Mapping[str, _Premises] = field(default_factory=dict)
    street_lights_kw: float = 0.0
    untidy: bool = False

    def study(self) -> Study:
        """A year of readings, the bills that follow from them, and the plant.

        It is the same every time, but for the members' names, which are in the current language.
        """
        kwh = self._kwh()
        plants = tuple(replace(p, owner_name=say(p.owner_name)) if p.owner_name else p for p in self.plants)
        readings = Readings(kwh.loc[str(_YEAR)], (SIMULATED,))
        if self.untidy:
            bills = read_bills([Source("simulated-bills.csv", self._sheet(kwh).encode())], site=self.site)
            return Study(bills, self.site, plants, readings=readings, period=best_year(bills))
        categories = dict.fromkeys(kwh, HOUSEHOLD) | {say(name): one.category for name, one in self.premises.items()}
        bills = bills_from_readings(readings, get_tariff(self.tariff), self.site.timezone, categories)
        if self.site.country == "ES":
            # The distributor's file needs them. These are made up.
            points = [f"ES0000{number:012}XX" for number in range(1, len(categories) + 1)]
            bills = replace(bills, register=pd.DataFrame({"supply_point": points}, list(categories)))
        return Study(bills, self.site, plants, readings=readings)

    def bills_csv(self) -> str:
        """The bills as a file to upload."""
        return self._sheet(self._kwh()) if self.untidy else self.study().bills.table.round(3).to_csv(index=False)

    def _kwh(self) -> pd.DataFrame:
        """Each member's use by hour. Untidy bills run into the next January."""
        last = f"{_YEAR + 1}-01" if self.untidy else f"{_YEAR}-12"
        timeline = Timeline(f"{_YEAR}-01", last, self.site.timezone, self.site.country, self.site.subdivision)
        random = np.random.default_rng(self.homes)
        kwh = {tr("Home {number:02d}", number=n + 1): _home(self, timeline, random) for n in range(self.homes)}
        kwh |= {say(name): _business(premises, timeline, random) for name, premises in self.premises.items()}
        if self.street_lights_kw:
            kwh[say(_LIGHTS)] = self.street_lights_kw * np.clip(0.5 - sun_elevation(self.site, timeline) / 10, 0, 1)
        return pd.DataFrame(kwh, timeline.times).round(3)

    def _sheet(self, kwh: pd.DataFrame) -> str:
        """An Italian secretary's sheet: a title, whole kWh, money, two-month bills on their own dates, and gaps."""
        tariff = get_tariff(self.tariff)
        words = {say(name): one.word for name, one in self.premises.items()} | {say(_LIGHTS): "Illuminazione pubblica"}
        by_day = kwh.groupby([kwh.index.tz_localize(None).normalize(), tariff.band_of(kwh.index)]).sum()
        lines = ["Consumi dei soci (dati simulati)", "", "Socio;Codice POD;Tipologia;Periodo;F1;F2;F3;Importo €"]
        for number, name in enumerate(kwh):
            used = by_day[name].unstack(fill_value=0.0)
            running = np.vstack([np.zeros(used.shape[1]), used.cumsum()])
            for period, start, end in _bill_dates(number if name not in words else 0):
                bands = np.diff(running[used.index.searchsorted([start, end])], axis=0)[0].round()
                euros = f"{0.29 * bands.sum():.2f}".replace(".", ",")
                who = (name, f"IT000E{10_000_001 + number}", words.get(name, "Domestico"))
                lines.append(";".join([*who, period, *(f"{band:.0f}" for band in bands), euros]))
        return "\n".join(lines) + "\n"


def _bill_dates(number: int) -> list[tuple[str, pd.Timestamp, pd.Timestamp]]:
    """A member's bills: the period as typed, its first day, and the day after its last."""
    if number % 6 == 3:
        edges = pd.date_range(f"{_YEAR}-01-{number}", periods=7, freq=pd.DateOffset(months=2))
        return [(f"{a:%d/%m/%Y} - {b - pd.Timedelta(days=1):%d/%m/%Y}", a, b) for a, b in pairwise(edges)]
    edges, lost = pd.date_range(f"{_YEAR}-01-01", periods=13, freq="MS"), number % 12 if number % 7 == 5 else None
    return [(f"{_MONTHS[a.month - 1]} {_YEAR}", a, b) for a, b in pairwise(edges) if a.month != lost]


def _bump(position: np.ndarray, centre: float | np.ndarray, width: float, period: float = 24) -> np.ndarray:
    distance = (position - centre + period / 2) % period - period / 2
    return np.exp(-0.5 * (distance / width) ** 2)


def _home(example: Example, timeline: Timeline, random: np.random.Generator) -> np.ndarray:
    """A steady base, lights that follow the household's habits, and appliances that switch on at random."""
    hour, day = timeline.clock.hour.to_numpy(), timeline.clock.day_of_year.to_numpy()
    day_off = timeline.slot >= 24
    winter, summer = _bump(day, 10, 55, 365), _bump(day, 205, 25, 365)
    activity = (
        0.6 * _bump(hour, random.normal(7.3, 0.6) + 1.5 * day_off, 1.2)
        + np.where(day_off, 0.7, random.uniform(0.25, 0.7)) * _bump(hour, 13, 3)
        + (1 + 0.4 * winter) * _bump(hour, random.normal(example.dinner, 0.7) - 0.7 * winter, 2)
        + example.summer_cooling * random.exponential() * summer * _bump(hour, 17, 4)
    )
    leaves = random.normal(215, 20)
    activity *= ((day < leaves) | (day > leaves + 10)) * random.gamma(16, 1 / 16, day.max() + 1)[day]
    appliances = random.poisson(0.22 * activity) * random.gamma(4, 0.2, len(hour))
    kwh = random.uniform(0.07, 0.13) * random.gamma(25, 0.04, len(hour)) + (0.2 * activity + appliances)
    kwh *= 1 + 0.2 * winter
    return kwh * example.home_kwh * random.lognormal(-0.06, 0.35) / kwh[:_YEAR_HOURS].sum()


def _business(premises: _Premises, timeline: Timeline, random: np.random.Generator) -> np.ndarray:
    clock = timeline.clock
    opens, closes = premises.hours
    working = (clock.day_of_week < premises.days) & ~timeline.holiday & ~clock.month.isin(premises.closed_months)
    busy = working * np.interp(clock.hour, [opens - 2, opens, closes - 1, closes + 1], [0, 1, 1, 0])
    season = 1 + 0.15 * _bump(clock.day_of_year.to_numpy(), 15, 50, 365)
    kwh = season * (premises.idle * random.gamma(50, 0.02, len(clock)) + busy * random.gamma(12, 1 / 12, len(clock)))
    return kwh * premises.yearly_kwh / kwh[:_YEAR_HOURS].sum()


EXAMPLES = {
    "italian-village": Example(
        Message("Italian village"),
        Message("30 homes, three shops, town hall, school and street lights in Piemonte, with gaps in the bills."),
        Site(44.39, 7.55, "Europe/Rome", "IT", "Cuneo", "Piemonte"),
        "it-f123",
        (Plant(60.0),),
        homes=30,
        home_kwh=2300,
        dinner=20,
        summer_cooling=0.4,
        premises={
            Message("Bakery"): _Premises(BUSINESS, 19000, (4, 13), 6, 0.3, word="Panificio"),
            Message("Bar"): _Premises(BUSINESS, 12000, (7, 21), 7, 0.6, word="Bar"),
            Message("Grocery"): _Premises(BUSINESS, 16000, (8, 20), 6, 1.0, word="Negozio"),
            Message("Town hall"): _Premises("office", 11000, (8, 17), 5, 0.3, word="Comune"),
            Message("School"): _Premises("school", 14000, (8, 16), 5, 0.2, (7, 8), "Scuola"),
        },
        street_lights_kw=3.0,
        untidy=True,
    ),
    "london-street": Example(
        Message("London street"),
        Message("37 homes with one shared plant, and bills in Red, Amber and Green."),
        Site(51.51, -0.13, "Europe/London", "GB", "London", subdivision="ENG"),
        "uk-rag",
        (Plant(70.0, 40.0, 175.0),),
        homes=37,
        home_kwh=3500,
        dinner=19,
        summer_cooling=0.0,
    ),
    "spanish-school": Example(
        Message("Spanish school roof"),
        Message("A school in Valencia shares the plant on its roof with 20 homes, by fixed coefficients."),
        Site(39.47, -0.38, "Europe/Madrid", "ES", "Valencia", subdivision="VC"),
        "es-20td",
        (Plant(30.0, 20.0, name=Message("School roof"), owner="member", owner_name=Message("School")),),
        homes=20,
        home_kwh=3200,
        dinner=21,
        summer_cooling=0.8,
        premises={Message("School"): _Premises("school", 24000, (8, 17), 5, 0.2, (7, 8))},
    ),
}
