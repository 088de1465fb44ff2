"""Split bills that do not follow the calendar into months, by the standard profile."""

import numpy as np
import pandas as pd

from lpcore.community.site import Site
from lpcore.community.tariffs import Tariff, band_cover
from lpcore.community.timeline import Timeline, first_day, month_of
from lpcore.demand.profiles import shipped_profiles

_HOME_OF_TARIFF = {
    "it": ("IT", "Europe/Rome"),
    "uk": ("GB", "Europe/London"),
    "es": ("ES", "Europe/Madrid"),
    "fr": ("FR", "Europe/Paris"),
    "be": ("BE", "Europe/Brussels"),
    "pt": ("PT", "Europe/Lisbon"),
}


def is_calendar_month(billed: pd.DataFrame) -> np.ndarray:
    """Whether each bill covers exactly one calendar month."""
    start, end = billed["start"].to_numpy(), billed["end"].to_numpy()
    month = month_of(start)
    return (start == first_day(month)) & (end == first_day(month + 1))


def split_by_month(billed: pd.DataFrame, tariff: Tariff, site: Site | None) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """One row for each member and `month`, counted from 1970, and `Bills.periods`, if there are any.

    `billed` has one row for each bill, in order of `member` (a categorical) and time: `start` and `end` in days from
    1970 with `end` exclusive, `category`, and kWh in the tariff's columns. A bill that is not one calendar month is
    shared among its months as its category's standard profile is, band by band, and those months are `estimated`.
    Days of such a month that no bill covers get the same level. Other columns follow the month's first bill.
    The profile is that of the `site`, or else of the tariff's country.
    """
    whole = is_calendar_month(billed)
    table = billed.assign(month=month_of(billed["start"].to_numpy()))[whole]
    if whole.all():
        return table, None
    periods = billed[~whole].reset_index(drop=True)
    split = _split(periods, tariff, site)
    table = pd.concat([table, split], ignore_index=True).sort_values(["member", "month"], ignore_index=True)
    dates = {edge: pd.to_datetime(periods[edge], unit="D") for edge in ("start", "end")}
    columns = [column for column in tariff.columns if column in periods]
    return table, periods[["member", "start", "end", *columns]].assign(member=periods["member"].astype("str"), **dates)


def _running_profile(categories: pd.Index, first: int, last: int, tariff: Tariff, site: Site | None) -> np.ndarray:
    """The standard profile's energy up to each day since the start of month `first`, (categories, days + 1, bands)."""
    country, zone = _HOME_OF_TARIFF.get(tariff.name.split("-")[0], ("", "Europe/Rome"))
    country, zone = (site.country, site.timezone) if site else (country, zone)
    start, end = (str(np.datetime64(int(month), "M")) for month in (first, last))
    timeline = Timeline(start, end, zone, country, site.subdivision if site else None)
    day = (timeline.clock.normalize() - timeline.clock[0].normalize()).days.to_numpy() + 1
    shares = tariff.band_shares(timeline.times)
    profiles = [shipped_profiles().get(c, country, site is not None and site.latitude < 0) for c in categories]
    daily = [[np.bincount(day, timeline.expand(profile) * share) for share in shares.T] for profile in profiles]
    # The floor gives a band's energy somewhere to go in a period that has none of its hours.
    return np.cumsum(np.swapaxes(daily, 1, 2) + 1e-6, axis=1)


def _split(periods: pd.DataFrame, tariff: Tariff, site: Site | None) -> pd.DataFrame:
    start, end = periods["start"].to_numpy(), periods["end"].to_numpy()
    first, last = month_of(start), month_of(end - 1)
    category, categories = pd.factorize(periods["category"])
    running, origin = _running_profile(categories, first.min(), last.max(), tariff, site), first_day(first).min()

    def profile_between(rows: np.ndarray, since: np.ndarray, until: np.ndarray) -> np.ndarray:
        return running[category[rows], until - origin] - running[category[rows], since - origin]

    covers = band_cover(tariff)
    kwh = periods.reindex(columns=list(tariff.columns)).to_numpy(dtype=float)
    standard = profile_between(np.arange(len(periods)), start, end)
    # By bill and band: the billed energy over the profile's.
    ratio = np.nan_to_num(kwh / (standard @ covers.T)) @ covers
    # A piece is the part of one period in one month.
    period = np.repeat(np.arange(len(periods)), last - first + 1)
    month = first[period] + np.arange(len(period)) - np.searchsorted(period, period)
    since, until = np.maximum(start[period], first_day(month)), np.minimum(end[period], first_day(month + 1))
    member = periods["member"].cat.codes.to_numpy()[period]
    # The first piece of each member's month.
    heads = np.flatnonzero(np.append(True, (np.diff(member) != 0) | (np.diff(month) != 0)))

    def summed(of_pieces: np.ndarray) -> np.ndarray:
        return np.add.reduceat(of_pieces, heads)

    covered, days = profile_between(period, since, until), summed(until - since)
    own, month = period[heads], month[heads]
    opens, closes = first_day(month), first_day(month + 1)
    # The profile's energy on the month's unbilled days, which take the level of the bills beside them.
    unbilled = (profile_between(own, opens, closes) - summed(covered)).clip(0) * (days < closes - opens)[:, None]
    level = summed((ratio * standard)[period]) / summed(standard[period]).clip(1.0)
    by_band = summed(ratio[period] * covered) + level * unbilled
    # A month keeps its bills' columns. If they differ, it gets the plain bands.
    filled = ~np.isnan(kwh)[period]
    layout = np.logical_and.reduceat(filled, heads)
    mixed = (layout != np.logical_or.reduceat(filled, heads)).any(axis=1)
    layout[mixed] = np.arange(len(covers)) < len(tariff.bands)
    energy = pd.DataFrame(np.where(layout, by_band @ covers.T, np.nan), columns=list(tariff.columns))
    table = periods.take(own).reset_index(drop=True).drop(columns=["start", "end", *tariff.columns], errors="ignore")
    return pd.concat([table.assign(month=month, estimated=True), energy.dropna(axis=1, how="all")], axis=1)
