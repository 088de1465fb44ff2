"""Off-peak hours that a user sets, by day and by season."""

import re
from collections.abc import Iterable
from dataclasses import replace

from lpcore.community.tariffs import DAYS, MONTHS, QUARTERS, Rule, Tariff, built_in_tariffs, require_two_bands
from lpcore.errors import InputError
from lpcore.words import Message

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEK = DAYS[:7]
_DAY_WORDS = {"weekend": "sat-sun", "weekends": "sat-sun", "weekdays": "mon-fri"}
_HOW = Message('write off-peak hours as in 22-6, 22:30-6:30, 2-7,13-16 or "22-7; sat-sun; apr-oct 11-17"')
OWN_HOURS = Message("Peak and off-peak, with your own hours")


def parse_off_peak(text: str) -> tuple[Rule, ...]:
    """Rules from a text such as `22:30-6:30; sat-sun; apr-oct mon-fri 11-13,14-17`. Their band is left empty.

    Each part between semicolons has hours, days, months and `summer` or `winter` time. What it leaves out is not
    limited.
    """
    parts = [re.sub(r"\s*-\s*", "-", part).replace(",", " ").split() for part in text.lower().split(";")]
    if not any(parts):
        raise InputError(_HOW)
    return tuple(_rule(words) for words in parts if words)


def _rule(words: list[str]) -> Rule:
    spans, days, months, season = [], list[str](), list[int](), ""
    for word in words:
        ends = _DAY_WORDS.get(word, word).split("-")
        if len(ends) == 2 and ends[0] != ends[1] and all(re.fullmatch(r"\d\d?(:\d\d)?", end) for end in ends):
            spans.append(ends)
        elif len(ends) <= 2 and set(ends) <= set(_WEEK):
            days += [_WEEK[day] for day in _run(ends, _WEEK)]
        elif len(ends) <= 2 and set(ends) <= set(_MONTH_NAMES):
            months += [month + 1 for month in _run(ends, _MONTH_NAMES)]
        elif word in ("summer", "winter"):
            season = word
        else:
            raise InputError(Message("{word} is not understood: {advice}", word=repr(word), advice=_HOW))
    return Rule("", (), tuple(days) or DAYS, tuple(months) or MONTHS, season=season).between(spans or [["0", "24"]])


def _run(ends: list[str], names: tuple[str, ...]) -> list[int]:
    """The positions from the first name to the last, round the end if need be."""
    first, last = names.index(ends[0]), names.index(ends[-1])
    return [(first + step) % len(names) for step in range((last - first) % len(names) + 1)]


def spans_of(rule: Rule) -> list[tuple[int, int]]:
    """A rule's runs of quarter hours as `(start, end)`, counted from midnight. A night's run ends before its start."""
    covered = set(rule.all_quarters)
    starts = [quarter for quarter in sorted(covered) if (quarter - 1) % QUARTERS not in covered]
    ends = [next(q for q in range(start, start + QUARTERS) if q % QUARTERS not in covered) for start in starts]
    return [(start, (end - 1) % QUARTERS + 1) for start, end in zip(starts, ends, strict=True)] or [(0, QUARTERS)]


def with_off_peak_rules(tariff: Tariff, rules: Iterable[Rule]) -> Tariff:
    """A two-band tariff whose second band has the hours of these rules. It counts as chosen.

    Its holidays stay only if a rule treats them apart from the days of the week.
    """
    require_two_bands(tariff)
    own = tuple(replace(rule, band=tariff.bands[1]) for rule in rules)
    if not own or any(
        len(r.all_quarters) == QUARTERS and r == replace(r, days=DAYS, months=MONTHS, season="") for r in own
    ):
        raise InputError(Message("some hours must be off-peak, but not all"))
    holidays = tariff.holidays if any("holiday" in rule.days and rule.days != DAYS for rule in own) else ()
    title = OWN_HOURS if tariff.name in built_in_tariffs() else tariff.title
    return replace(tariff, title=title, rules=own, otherwise=tariff.bands[0], holidays=holidays, inferred=False)
