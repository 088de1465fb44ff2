"""Which columns hold the electricity used, among money, power, injection and the like."""

import re
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np

from lpcore.community.members import SUPPLY_POINT
from lpcore.readers.billing.fields import PERIOD_ROLES, Field, having, share
from lpcore.readers.billing.kinds import kind_of
from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.billing.words import BAND_CODES
from lpcore.readers.cells import fold
from lpcore.readers.numbers import parse_numbers

_PARTNER = {"Day": "Night", "HT": "NT", "Red": "Amber", "Green": "Amber", "T1": "T2", "T2": "T1"}
"""Band words that mean something else without their partner: "Total HT" is French for "before tax"."""
_IN_OTHER_LANGUAGES = ("maand", "miesiac", "mesic")
"""Headings of periods that are known, in languages that are known only in part."""
_OTHER_LETTER = r"[^\W\d_a-zàáâäæçèéêëìíîïñòóôöœùúûüÿßºª]"
"""A letter that Italian, English, Spanish, French and German do not write."""
_OTHER_UNIT = r"°|[(\[](?![kKM]?Wh)(?:[a-z/%²³]{1,4}|C)[)\]]"
_FEW_COLUMNS = 4


def find_energy(fields: list[Field], lexicon: Lexicon) -> None:
    """Give the role `energy` to the best column for each member, period and band."""
    by_row = bool(having(fields, "band"))
    figures = [field for field in having(fields, "") if _may_hold_energy(field, by_row)]
    if not having(fields, "member", "id", "energy") and _members_across(figures, fields, lexicon):
        return
    bands = {field.meaning.band for field in fields}
    found = [f for f in figures if f.meaning.is_value and _PARTNER.get(f.meaning.band or "", f.meaning.band) in bands]
    filled = [field for field in figures if field.sample]
    if not found and by_row and len(filled) == 1 and not filled[0].meaning.not_energy:
        found = filled
    for field in found:
        field.role = "energy"
    energy = _fitting_the_period(having(fields, "energy"), having(fields, *PERIOD_ROLES))
    direct = [field for field in energy if not field.meaning.is_register]
    if any(field.meaning.is_energy and field.sample for field in direct):
        energy = direct
    if any(field.meaning.band for field in energy if field.sample):
        # Beside bands, only a plain heading is their total.
        energy = [f for f in energy if f.meaning.band or f.meaning.exact or f.meaning.has("total")]
    best = {field.slot: _rank(field) for field in sorted(energy, key=_rank)}
    kept = {field for field in energy if _rank(field) == best[field.slot]}
    for field in set(having(fields, "energy")) - kept:
        field.role = "ignore"


def _may_hold_energy(field: Field, by_row: bool) -> bool:
    heading = field.meaning
    if not by_row and share([re.search("[€£$]|EUR", text) for text in field.sample]) >= 0.5:
        return False
    named = heading.exact and (heading.is_energy or heading.span) and not heading.has("category", "date", "unit")
    return field.numeric or not field.sample or bool(named and any(re.search(r"\d", text) for text in field.sample))


def _fitting_the_period(energy: list[Field], periods: list[Field]) -> list[Field]:
    """A date beside months that run across, or beside a yearly figure, is some other date."""
    dated = [field.meaning for field in energy if field.meaning.span and not field.meaning.span.is_year]
    bands, headed = {heading.band for heading in dated}, {heading.span for heading in dated}
    if periods and dated and None not in bands and len(bands) == len(headed) == len(dated):
        # Beside a column of months, "Green 23-07" gives the band's hours.
        for field in energy:
            field.meaning = replace(field.meaning, span=None)
    annual = [field for field in energy if field.meaning.has("annual") and not field.chosen]
    across = any(field.meaning.span and not field.meaning.span.is_year for field in energy)
    spans = [parse_span(text) for field in periods for text in field.sample]
    monthly = len(periods) == 1 and all(span and span.months == 1 and not span.last for span in spans)
    if across or (annual == energy and monthly and not periods[0].chosen):
        for field in periods:
            field.role = "ignore"
        slots = Counter(field.slot for field in energy)
        return [field for field in energy if field.meaning.span or field.chosen or slots[field.slot] == 1 or not across]
    if periods and annual != energy:
        return [field for field in energy if field not in annual]
    return energy


def _rank(field: Field) -> tuple[bool, ...]:
    heading = field.meaning
    named = (
        heading.is_energy,
        heading.exact,
        not heading.has("estimated", "year"),
        bool(heading.kwh) or heading.has("unit"),
        heading.has("total"),
    )
    return field.chosen, bool(field.sample), *named


def _is_quantity(heading: Meaning) -> bool:
    return heading.is_value or heading.not_energy


def _members_across(figures: list[Field], fields: list[Field], lexicon: Lexicon) -> bool:
    """Take columns headed by names, such as "Rossi" or "Rossi F1", as members. False if they are not."""
    named = [field for field in figures if field.meaning.rest and not field.meaning.has("currency", "kw")]
    known = [field for field in figures if field.meaning.exact and field.meaning.is_value and field.sample]
    bands = Counter(field.meaning.band for field in named)
    banded = None not in bands and max(bands.values(), default=0) > 1
    alike = len({bool(field.meaning.kwh or field.meaning.has("use")) for field in named}) == 1
    several = len({field.meaning.rest for field in named}) > 1 and all(f.meaning.has("total") for f in known)
    told = any(field.chosen for field in named)
    if not told and not (several and (banded or (alike and not BAND_CODES & set(bands)))):
        return False
    plain = told or _plainly_members(named, having(fields, *PERIOD_ROLES))
    common = set.intersection(*(set(field.levels) for field in named))
    for field in named:
        own = [level for level in field.levels if lexicon(level).rest or not _is_quantity(lexicon(level))]
        own = [level for level in own if level not in common] or own or field.levels[-1:]
        exact = [lexicon(level) for level in field.levels if level not in own]
        if len(own) > 1 and kind_of(own[-1]):
            field.kind, own = own[-1], own[:-1]
        field.member = lexicon.name_in(" ".join(own), banded)
        band = field.meaning.band if banded else next((level.band for level in exact if level.band), None)
        span = next((level.span for level in exact if level.span), None)
        other = field.meaning.has("made", "sent") or any(level.exact and level.not_energy for level in exact)
        field.meaning = Meaning(frozenset({"use"}), band, field.meaning.kwh, span)
        field.role = "ignore" if other else "energy"
        field.guess = "" if plain else "ignore" if other else "member_use"
    if not plain and not banded and len(named) <= _FEW_COLUMNS:
        # So few columns are more often one member's use and some other quantities.
        for place, field in enumerate(field for field in named if field.guess == "member_use"):
            field.guess = "ignore" if place else "energy"
    return True


def _plainly_members(named: list[Field], periods: list[Field]) -> bool:
    """Whether these unknown headings are names, and not quantities for which lpcore has no word.

    They are names if the table is in a language that it knows, and nothing in them or in the figures says otherwise.
    """
    if all(re.search(SUPPLY_POINT, field.key) for field in named):
        return True
    few, alone = len(named) <= _FEW_COLUMNS, [field for field in named if len(field.levels) == 1]
    doubts = (
        any(f.meaning.has("made", "sent") for f in alone),  # House, Solar panels
        few and any(f.meaning.not_energy and "scuola media" not in fold(f.key) for f in alone),  # Rolling average
        any(re.search(_OTHER_UNIT, field.key) for field in alone),  # Outside (°C)
        any(field.daily for field in periods),  # Nobody types members' use day by day.
        any(f.levels and not (f.chosen or f.meaning.exact) for f in periods),  # Hónap
        few and any(fold(field.key) in _IN_OTHER_LANGUAGES for field in periods),
        few and any(re.search(_OTHER_LETTER, f.key.lower()) and not f.key.istitle() for f in alone),  # Såld el
        few and _derived(named),
    )
    return not any(doubts)


def _derived(fields: list[Field]) -> bool:
    """Whether one column is another times a price or a factor, or is its running total."""
    if len(fields[0].cells) < 6:
        return False
    for first, second in permutations([parse_numbers(field.cells, "point") for field in fields], 2):
        ratio = second / np.where(first > 0, first, np.nan)
        priced = np.allclose(ratio, ratio[0], rtol=0.002) and ratio[0] < 1 and (second % 1 > 0).any()
        if priced or (np.ptp(first) > 0 and np.allclose(np.diff(second), first[1:], atol=1)):
            return True
    return False
