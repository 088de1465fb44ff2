"""What the band names of bills mean at a site: "Night" is other hours in Brussels than in Leeds."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from lpcore.community.bills import Bills
from lpcore.community.member_tariffs import tariffs_of, with_member_tariffs
from lpcore.community.off_peak import OWN_HOURS, with_off_peak_rules
from lpcore.community.site import Site
from lpcore.community.tariffs import Rule, Tariff, built_in_tariffs, family_of, require_two_bands, scope_of
from lpcore.words import Message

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
                Message(
                    'The bills have energy in bands that "{local}" lacks in those months, so the hours of '
                    '"{tariff}" were used. Check the site and the bills.',
                    local=here.title,
                    tariff=tariff.title,
                )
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
        return Message(
            "The hours of the bills' peak and off-peak bands are not known at this site ({country}), so only "
            "their totals were used. Set the off-peak hours on the Bills page.",
            country=site.country,
        )
    if local is None:
        return Message(
            "The hours of the bands {bands} are not known at this site ({country}), so only their totals were "
            "used. Give a tariff file on the Bills page.",
            bands=bands,
            country=site.country,
        )
    if _is_foreign(local, site):
        return Message(
            'The bands {bands} have the hours of "{tariff}", but the site is in another country '
            "({country}). If they mean other hours there, set those on the Bills page.",
            bands=bands,
            tariff=local.title,
            country=site.country,
        )
    if is_open(tariff) and (caveat := scope_of(local).note):
        return Message(
            'The bands were given the hours of "{tariff}", after the site. {caveat}',
            tariff=local.title,
            caveat=Message(caveat),
        )
    if is_open(tariff) and local != tariff:
        return Message('The bands were given the hours of "{tariff}", after the site.', tariff=local.title)
    return None


def _is_foreign(tariff: Tariff, site: Site) -> bool:
    return tariff == built_in_tariffs().get(tariff.name) and scope_of(tariff).country not in ("", site.country)


def with_doubtful_hours(bills: Bills, site: Site) -> list[Tariff]:
    """The tariffs in use whose hours are not known at the site, or are another country's."""
    local = {tariff: tariff_at(tariff, site) for tariff in banded_tariffs(bills)}
    return [tariff for tariff, here in local.items() if here is None or _is_foreign(here, site)]


def to_set_hours_on(tariff: Tariff, site: Site | None) -> Tariff:
    """The two-band tariff whose off-peak hours a user at this site changes."""
    if not is_open(tariff):
        return tariff
    local = tariff_at(tariff, site) if site else None
    if local is None:
        return replace(tariff, name="two-band", title=OWN_HOURS, clock="local")
    return local


def with_off_peak(bills: Bills, rules: Iterable[Rule], site: Site | None = None, only: Tariff | None = None) -> Bills:
    """The bills with these off-peak hours for every member on two bands, or on the tariff `only`."""
    if all(len(tariff.bands) != 2 for tariff in (bills.tariff, *bills.other_tariffs)):
        require_two_bands(bills.tariff)
    own = tuple(rules)
    return with_each_tariff(
        bills,
        lambda old: (
            with_off_peak_rules(to_set_hours_on(old, site), own) if len(old.bands) == 2 and only in (None, old) else old
        ),
    )
