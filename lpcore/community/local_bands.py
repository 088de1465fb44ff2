"""What the band names of bills mean at a site: "Night" is other hours in Brussels than in Leeds."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from lpcore.community.bills import Bills
from lpcore.community.member_tariffs import tariffs_of, with_member_tariffs
from lpcore.community.off_peak import with_off_peak_rules
from lpcore.community.site import Site
from lpcore.community.tariffs import Rule, Tariff, built_in_tariffs, family_of, scope_of
from lpcore.errors import InputError

_TRACE_KWH = 1e-3
"""Splitting a bill among its months leaves less than this in a band that has no hours."""


def bills_at(bills: Bills, site: Site) -> tuple[Bills, tuple[str, ...]]:
    """The bills with the hours that their bands have at the site, and whole sentences on what was assumed.

    A tariff that somebody chose stays. Bands whose hours are not known there are added up to totals.
    """
    banded, local, notes = banded_tariffs(bills), dict[str, Tariff](), list[str | None]()
    for part in bills.by_tariff:
        tariff, here = part.tariff, tariff_at(part.tariff, site)
        if tariff not in banded:
            local[tariff.name] = here or tariff
        elif here and here != tariff and _out_of_season(part, here):
            notes.append(
                f'The bills have energy in bands that "{here.title}" lacks in those months, so the hours of '
                f'"{tariff.title}" were used. Check the site and the bills.'
            )
        else:
            local[tariff.name] = here or built_in_tariffs()["single"]
            notes.append(_note_on(tariff, site))
    moved = with_each_tariff(bills, lambda tariff: local.get(tariff.name, tariff))
    return moved, tuple(dict.fromkeys(filter(None, notes)))


def _out_of_season(bills: Bills, tariff: Tariff) -> bool:
    """Whether a band has energy in a month in which this tariff gives it no hours."""
    month = bills.months.month.to_numpy()[bills.month_of_row]
    for band in set(tariff.bands) & set(bills.columns) - {tariff.otherwise}:
        months = [month for rule in tariff.rules if rule.band == band for month in rule.months]
        if (bills.table[band][~np.isin(month, months)] > _TRACE_KWH).any():
            return True
    return False


def banded_tariffs(bills: Bills) -> list[Tariff]:
    """The tariffs under which somebody is billed in bands, and not only in totals."""
    return [
        part.tariff
        for part in bills.by_tariff
        if any(
            part.table[name].notna().any() for name in part.columns if part.tariff.columns[name] != part.tariff.bands
        )
    ]


def with_each_tariff(bills: Bills, change: Callable[[Tariff], Tariff]) -> Bills:
    """The bills with `change(tariff)` in place of each tariff. They are the same object if it returns each as it is."""
    new = {tariff.name: change(tariff) for tariff in (bills.tariff, *bills.other_tariffs)}
    if all(new[tariff.name] is tariff for tariff in (bills.tariff, *bills.other_tariffs)):
        return bills
    return with_member_tariffs(bills, {member: new[tariff.name] for member, tariff in tariffs_of(bills).items()})


def is_open(tariff: Tariff) -> bool:
    """Whether the site decides its hours: it was inferred from words that mean other hours in other places."""
    return tariff.inferred and tariff in family_of(tariff)


def tariff_at(tariff: Tariff, site: Site) -> Tariff | None:
    """The tariff that this one stands for at the site, or None if the hours of its bands are not known there."""
    if not is_open(tariff):
        return tariff
    here = [other for other in family_of(tariff) if _holds_at(other, site)]
    if not here:
        # Codes such as P1 to P3 name one country's tariff wherever they are met, and "day" or "peak" does not.
        return tariff if len(tariff.bands) > 2 and scope_of(tariff).country != site.country else None
    local = min(here, key=lambda other: scope_of(other).area[1] - scope_of(other).area[0])
    return tariff if local == tariff else replace(local, inferred=True)


def _holds_at(tariff: Tariff, site: Site) -> bool:
    scope = scope_of(tariff)
    south, north, west, east = scope.area
    return scope.country == site.country and south <= site.latitude <= north and west <= site.longitude <= east


def _note_on(tariff: Tariff, site: Site) -> str | None:
    """What a user must know of the hours that this tariff's bands get at the site."""
    local, bands = tariff_at(tariff, site), ", ".join(tariff.bands)
    if local is None and len(tariff.bands) == 2:
        return (
            f"The hours of the bills' peak and off-peak bands are not known at this site ({site.country}), so only "
            "their totals were used. Set the off-peak hours on the Bills page, or with --off-peak or --tariff."
        )
    if local is None:
        return (
            f"The hours of the bands {bands} are not known at this site ({site.country}), so only their totals were "
            "used. Give a tariff file on the Bills page, or with --tariff."
        )
    scope = scope_of(local)
    if local == built_in_tariffs().get(local.name) and scope.country not in ("", site.country):
        return (
            f'The bands {bands} have the hours of "{local.title}", but the site is in another country '
            f"({site.country}). If they mean other hours there, set those on the Bills page, or with --tariff."
        )
    if is_open(tariff) and (scope.caveat or local != tariff):
        return f'The bands were given the hours of "{local.title}", after the site. {scope.caveat}'.strip()
    return None


def to_set_hours_on(tariff: Tariff, site: Site | None) -> Tariff:
    """The two-band tariff whose off-peak hours a user at this site changes."""
    if not is_open(tariff):
        return tariff
    local = tariff_at(tariff, site) if site else None
    if local is None:
        return replace(tariff, name="two-band", title="Peak and off-peak, with your own hours", clock="local")
    return local


def with_off_peak(bills: Bills, rules: Iterable[Rule], site: Site | None = None, only: Tariff | None = None) -> Bills:
    """The bills with these off-peak hours for every member on two bands, or on the tariff `only`."""
    if all(len(tariff.bands) != 2 for tariff in (bills.tariff, *bills.other_tariffs)):
        raise InputError(f"off-peak hours can be set for a two-band tariff only, not for {bills.tariff.name}")
    own = tuple(rules)
    return with_each_tariff(
        bills,
        lambda old: (
            with_off_peak_rules(to_set_hours_on(old, site), own) if len(old.bands) == 2 and only in (None, old) else old
        ),
    )
