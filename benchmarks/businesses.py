"""Businesses from sets that the model never saw: `python -m benchmarks.businesses`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks import cases
from benchmarks.left_out import BILLS, SETS, Estate, estates, model_without, rivals_without
from benchmarks.tables import markdown, write_block
from lpcore.community.members import HOUSEHOLD, kind_of_category
from lpcore.community.openings import DAY_NAMES, with_openings
from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load
from lpcore.training import datasets
from lpcore.training.validation import score_community

_PRODUCTION_PER_LOAD = (0.25, 0.5, 1.0)
_HOMES_IN_A_MIX, _BUSINESSES_IN_A_MIX = 30, 3
_OPEN_ABOVE = 0.4
"""An hour counts as open if its mean load is this far from the week's lowest towards its highest."""


def group_errors(estate: Estate, load: Load, singly: bool = False) -> list[float]:
    """The hourly NMAE of each of the estate's groups, or of each meter, in percent."""
    measured = estate.measured
    error = load.hourly()[measured.columns] - measured
    groups = [[meter] for meter in measured] if singly else estate.groups()
    return [100 * error[group].sum(axis=1).abs().sum() / measured[group].sum().sum() for group in groups]


def method_errors(country: str) -> Iterator[dict[str, object]]:
    model, rivals = model_without(country), dict(rivals_without(country))
    for title, tariff in BILLS.items():
        for estate in estates(country):
            bills = estate.bills(tariff)
            loads = {"Stacking": estate.load(bills, model)}
            loads["Stacking, kind unknown"] = estate.load(estate.bills(tariff, kind_known=False), model)
            loads |= {name: estate.load(bills, rival) for name, rival in rivals.items()}
            loads["Even spread"] = cases.even_spread(loads["Stacking"])
            for method, load in loads.items():
                labels = {"Bills": title, "Method": method, "set": SETS[country]}
                yield from ({**labels, "value": error} for error in group_errors(estate, load))


def with_london_homes(estate: Estate) -> Estate:
    """The estate with London's homes of 2013, moved to its year by whole weeks on the local clock."""
    london = cases.london()
    homes = london.measured.set_axis(london.timeline.clock).groupby(level=0).mean()
    clock, start = estate.timeline.clock, london.timeline.clock[0]
    day = clock.day_of_year - 1
    day += (clock.day_of_week - start.day_of_week - day + 3) % 7 - 3
    homes = homes.reindex(start + pd.to_timedelta(day % 364 * 24 + clock.hour, "h")).set_axis(estate.timeline.times)
    kind = pd.concat([estate.kind, pd.Series(kind_of_category(HOUSEHOLD), homes.columns)])
    return replace(estate, measured=estate.measured.join(homes), kind=kind)


def communities(country: str) -> Iterator[tuple[dict[str, str], Estate, Load, np.ndarray]]:
    """Labels, estate, load and production of each group of businesses, and of a few of them among homes."""
    generator = np.random.default_rng(0)
    for businesses in estates(country):
        estate = with_london_homes(businesses)
        homes = estate.measured.columns.difference(businesses.measured.columns)
        for title, tariff in BILLS.items():
            load = estate.load(estate.bills(tariff), model_without(country))
            for group in businesses.groups():
                mixed = [*group[:_BUSINESSES_IN_A_MIX], *generator.choice(homes, _HOMES_IN_A_MIX, replace=False)]
                for name, members in (("Businesses", group), ("Mixed", mixed)):
                    own = load.select(members)
                    kwp = generator.choice(_PRODUCTION_PER_LOAD) * own.total.sum() / estate.yield_kwh.sum()
                    yield {"Community": name, "Bills": title, "set": SETS[country]}, estate, own, kwp * estate.yield_kwh


def range_scores(country: str) -> Iterator[dict[str, object]]:
    for labels, estate, load, production in communities(country):
        yield {**labels, **score_community(load, estate.measured, production, with_range=True)}


def _read_opening(kwh: pd.Series, timeline: Timeline, shift_hours: int) -> dict[str, str]:
    """The hours and the closure that a meter's readings suggest. Nothing for a meter without a marked week."""
    clock = timeline.clock
    week = kwh.groupby([clock.day_of_week, clock.hour]).mean().unstack()
    low, high = week.min(axis=None), week.max(axis=None)
    if high < 1.5 * low:
        return {}
    is_open = week > low + _OPEN_ABOVE * (high - low)
    spans = {
        day: np.clip(np.flatnonzero(row)[[0, -1]] + shift_hours, 0, 23) for day, row in is_open.iterrows() if row.any()
    }
    hours = "; ".join(f"{DAY_NAMES[day]} {first}-{last + 1}" for day, (first, last) in spans.items())
    # The closure is the longest run of weeks whose open hours exceed the closed ones by under a third of the usual.
    opened = is_open.to_numpy()[clock.day_of_week, clock.hour]
    monday = clock.normalize() - pd.to_timedelta(clock.day_of_week, "D")
    excess = kwh.where(opened).groupby(monday).mean() - kwh.where(~opened).groupby(monday).mean()
    closed = excess < excess.median() / 3
    weeks: Sequence[pd.Timestamp] = max(
        (run.index for _, run in closed[closed].groupby((~closed).cumsum())), key=len, default=[]
    )
    closure = f"{weeks[0]:%d/%m}-{weeks[-1] + pd.Timedelta(days=6):%d/%m}" if len(weeks) else ""
    return {"opening_hours": hours, "closure": closure}


def _openings(estate: Estate, shift_hours: int) -> pd.DataFrame:
    """Norway's come from the year before. The others come from the scored readings themselves."""
    measured, timeline = estate.measured, estate.timeline
    if estate.site == datasets.NORWAY:
        timeline = replace(timeline, first="2018-01", last="2018-12")
        measured = pd.read_parquet(datasets.data_folder() / "business" / "norway.parquet")[measured.columns]
        measured = measured.reindex(timeline.times).dropna(axis=1, thresh=8000)
    # Every second meter is early, and the others late.
    read = {m: _read_opening(kwh, timeline, shift_hours * (-1) ** n) for n, (m, kwh) in enumerate(measured.items())}
    return pd.DataFrame.from_dict({meter: opening for meter, opening in read.items() if opening}, orient="index")


def opening_errors(country: str) -> Iterator[dict[str, object]]:
    for estate in estates(country):
        stated = {"Stated": _openings(estate, 0), "Stated an hour off": _openings(estate, 1)}
        if stated["Stated"].empty:
            continue
        estate = replace(estate, measured=estate.measured[stated["Stated"].index])
        for title, tariff in BILLS.items():
            bills = estate.bills(tariff)
            for hours, own in {"None": bills, **{name: with_openings(bills, t) for name, t in stated.items()}}.items():
                errors = group_errors(estate, estate.load(own, model_without(country)), singly=True)
                yield from ({"Bills": title, "Hours": hours, "set": SETS[country], "value": e} for e in errors)


def by_set(rows: list[dict[str, object]], keys: list[str], value: str = "value", decimals: int = 1) -> str:
    """A column for each set, and their mean."""
    table = pd.DataFrame(rows).pivot_table(value, keys, "set", sort=False)
    return markdown(table.assign(Mean=table.mean(axis=1)).reset_index(), decimals)


def write_methods() -> None:
    write_block("left-out", by_set([row for country in SETS for row in method_errors(country)], ["Bills", "Method"]))


def write_ranges() -> None:
    rows, keys = [row for country in SETS for row in range_scores(country)], ["Community", "Bills"]
    write_block("business-ranges", by_set(rows, keys, "range_holds", 0))
    sizes = pd.DataFrame(rows).groupby([*keys, "set"], sort=False)[["range_half_width", "rae", "bias"]].mean()
    sizes = sizes.groupby(keys, sort=False).mean().set_axis(["Half-width", "RAE", "Bias"], axis=1)
    write_block("business-widths", markdown(sizes.reset_index()))


def write_openings() -> None:
    rows = [row for country in ("GB", "US", "NO", "DE") for row in opening_errors(country)]
    write_block("openings", by_set(rows, ["Bills", "Hours"]))


if __name__ == "__main__":
    write_methods()
    write_ranges()
    write_openings()
