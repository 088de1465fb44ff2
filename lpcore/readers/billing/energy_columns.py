"""Which columns hold the electricity used, among money, power, injection and the like."""

import re
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np

from lpcore.community.members import SUPPLY_POINT
from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing.kinds import kind_of
from lpcore.readers.billing.meaning import BAND_CODES, Meaning
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.billing.table import Field, Table, share
from lpcore.readers.cells import fold
from lpcore.readers.numbers import parse_numbers
from lpcore.readers.words import WORDS

_OTHER_LETTER = r"[^\W\d_a-zàáâäæçèéêëìíîïñòóôöœùúûüÿßºª]"
"""A letter that Italian, English, Spanish, French and German do not write."""
_OTHER_UNIT = r"°|[(\[](?![kKM]?Wh)(?:[a-z/%²³]{1,4}|C)[)\]]"
_FEW_COLUMNS, _SAMPLE_COLUMNS = 4, 20


def find_energy(table: Table) -> None:
    """Give the role `energy` to the best column for each member, period and band."""
    by_row, bands = bool(table.having("band")), {field.meaning.band for field in table.fields}
    figures = [field for field in table.having("") if _may_hold_energy(field, by_row)]
    if not table.having("member", "id", "energy") and _members_across(figures, table):
        return
    lone = [f for f in figures if WORDS["partners"].get(f.meaning.band, f.meaning.band) not in bands]
    found = [field for field in figures if field.meaning.is_value and field not in lone]
    if (halves := [f for f in lone if f.meaning.kwh]) and found and not any(f.meaning.exact for f in found):
        for field in halves + found:  # "VT (kWh)" beside "MT (kWh)" may be one of two bands.
            field.guess = TOTAL
    filled = [field for field in figures if field.sample]
    if not found and by_row and len(filled) == 1 and not filled[0].meaning.not_energy:
        found = filled
    for field in found:
        field.role = "energy"
    energy = _fitting_the_period(table.energy, table.periods)
    direct = [field for field in energy if not field.meaning.is_register]
    if any(field.meaning.is_energy and field.sample for field in direct):
        energy = direct
    if any(field.meaning.band for field in energy if field.sample):
        # Beside bands, only a plain heading is their total.
        energy = [f for f in energy if f.meaning.band or f.meaning.exact or f.meaning.has("total")]
    best = {field.slot: _rank(field) for field in sorted(energy, key=_rank)}
    kept = {field for field in energy if _rank(field) == best[field.slot]}
    # "Import" may be money, so a plain heading without a unit does not beat "Consum xarxa (kWh)".
    bare = {field.slot for field in kept if not (field.chosen or field.meaning.kwh)}
    kept |= {f for f in energy if f.slot in bare and f.meaning.kwh and f.meaning.has("use") and f.sample}
    for field in set(table.energy) - kept:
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
    said = field.meaning
    named = said.is_energy, said.exact, not said.has("estimated", "year"), bool(said.kwh) or said.has("unit")
    return field.chosen, bool(field.sample), *named, said.has("total")


def _members_across(figures: list[Field], table: Table) -> bool:
    """Take columns headed by names, such as "Rossi" or "Rossi F1", as members. False if they are not."""
    named = [field for field in figures if field.meaning.rest and not field.meaning.has("currency", "kw")]
    known = [field for field in figures if field.meaning.exact and field.meaning.is_value and field.sample]
    bands = Counter(field.meaning.band or field.meaning.has("total") or None for field in named)
    banded = None not in bands and max(bands.values(), default=0) > 1
    alike = len({bool(field.meaning.kwh or field.meaning.has("use")) for field in named}) == 1
    several = len({field.meaning.rest for field in named}) > 1 and all(f.meaning.has("total") for f in known)
    told = any(field.chosen for field in named)
    strange = any(not (f.meaning.tags or f.meaning.kwh or f.meaning.band) for f in named)  # Consumo Rossi, Bianchi
    if not told and not (several and (banded or ((alike or strange) and not BAND_CODES & set(bands)))):
        return False
    plain, said = told or ((alike or banded) and _plainly_members(named, figures, table.periods)), table.lexicon
    common = set.intersection(*(set(field.levels) for field in named))
    for field in named:
        own = [text for text in field.levels if said[text].rest or not (said[text].is_value or said[text].not_energy)]
        own = [text for text in own if text not in common] or own or field.levels[-1:]
        exact = [said[text] for text in field.levels if text not in own]
        if len(own) > 1 and kind_of(own[-1]):
            field.kind = own.pop()
        band = field.meaning.band if banded else next((level.band for level in exact if level.band), None)
        span = next((level.span for level in exact if level.span), None)
        other = field.meaning.has("produced") or any(level.exact and level.not_energy for level in exact)
        field.member, field.role = said.name_in(" ".join(own), banded), "ignore" if other else "energy"
        field.meaning = Meaning(frozenset({"use"}), band, field.meaning.kwh, span)
        field.guess = "" if plain else "ignore" if other else "member_use"
    # So few columns are more often one member's use and some other quantities.
    few = [] if banded or len(named) > _FEW_COLUMNS else [field for field in named if field.guess == "member_use"]
    for place, field in enumerate(few):
        field.guess = "ignore" if place else "energy"
    return True


def _plainly_members(named: list[Field], figures: list[Field], periods: list[Field]) -> bool:
    """Whether these unknown headings are names, and not quantities for which lpcore has no word.

    They are names if the table is in a language that it knows, and nothing in them or in the figures says otherwise.
    """
    few, alone = len(named) <= _FEW_COLUMNS, [field for field in named if len(field.levels) == 1]
    kwh = np.nan_to_num([parse_numbers(field.cells, "point") for field in named[:_SAMPLE_COLUMNS]])
    totals = [parse_numbers(f.cells, "point") for f in figures if f.meaning.exact and f.meaning.has("total")]
    summed, long = any(np.allclose(total, kwh.sum(axis=0), 0.01) for total in totals), kwh.shape[1] >= 6
    foreign = [bool(re.search(_OTHER_LETTER, f.key.lower())) and not f.key.istitle() for f in alone]
    quantities = [f for f in alone if f.meaning.not_energy and "scuola media" not in fold(f.key)]
    doubts = (
        any(f.meaning.has("produced") for f in figures if len(f.levels) == 1),  # House, Solar panels
        few and quantities and not summed,  # Rolling average
        any(re.search(_OTHER_UNIT, field.key) for field in alone),  # Outside (°C)
        any(field.daily for field in periods),  # Nobody types members' use day by day.
        any(f.levels and not (f.chosen or f.meaning.exact) for f in periods),  # Hónap
        few and any(field.meaning.has("foreign") for field in periods),
        share(foreign) > (0 if few else 0.5),  # Såld el
        long and np.ptp(kwh, axis=1).any() and any(not np.ptp(one) and 0 < one[0] < 10 for one in kwh),  # People: 4
        long and few and any(_follows_from(*pair) for pair in permutations(kwh, 2)),
    )
    return all(re.search(SUPPLY_POINT, field.key) for field in named) or not any(doubts)


def _follows_from(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether the second column is the first times a price, or is its running total."""
    ratio = second / np.where(first > 0, first, np.nan)
    priced = np.allclose(ratio, ratio[0], rtol=0.002) and ratio[0] < 1 and (second % 1 > 0).any()
    return priced or (np.ptp(first) > 0 and np.allclose(np.diff(second), first[1:], atol=1))
