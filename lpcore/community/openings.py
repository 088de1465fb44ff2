"""When a member is open: their weekly hours and yearly closures, as the register states them in words."""

import re
import unicodedata
from datetime import date

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.entered import marked, restated
from lpcore.community.members import HOUSEHOLD, OPENING, STREET_LIGHTING
from lpcore.community.timeline import Timeline
from lpcore.errors import InputError, Problem
from lpcore.words import Message

MAX_MEMBERS = 200
"""Each member with hours of their own is rebuilt alone, which is slow for many."""
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAY_WORDS = (
    "monday lunedi lunes lundi montag",
    "tuesday martedi martes mardi dienstag",
    "wednesday mercoledi miercoles mercredi mittwoch",
    "thursday giovedi jueves jeudi donnerstag",
    "friday venerdi viernes vendredi freitag",
    "saturday sabato sabado samedi samstag",
    "sunday domenica domingo dimanche sonntag",
)
_TIME = r"(\d{1,2})(?:[:.h](\d\d))?"
_TOKEN = re.compile(
    rf"(?P<times>{_TIME}-{_TIME})|(?P<off>closed|off|chiuso|cerrado|ferme|geschlossen)"
    r"|(?P<days>[a-z]+(?:-[a-z]+)?)|[\s,;:/]"
)
_DATES = re.compile(r"(\d{1,2})[/.](\d{1,2})\.?(?:-(\d{1,2})[/.](\d{1,2})\.?)?")
_DAY_MINUTES = 24 * 60


def _plain(text: str) -> str:
    """In lower case, without accents, and with one kind of dash that has no spaces round it."""
    dashed = re.sub(r"\s*[-\u2010-\u2015]\s*", "-", text.lower())
    return "".join(c for c in unicodedata.normalize("NFKD", dashed) if not unicodedata.combining(c)).strip()


def _days(words: str) -> list[int]:
    """The days from the first named to the last, with Monday as 0. A name may be cut short while it stays clear."""
    ends = []
    for word in words.split("-"):
        (day,) = (n for n, names in enumerate(_DAY_WORDS) if any(name.startswith(word) for name in names.split()))
        ends.append(day)
    return [(ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1)]


def _minutes(hour: str, minute: str | None) -> int:
    if int(minute or 0) > 59 or (minutes := int(hour) * 60 + int(minute or 0)) > _DAY_MINUTES:
        raise ValueError("no such time")
    return minutes


def _spans_by_day(text: str) -> dict[int, list[tuple[int, int]]]:
    """Each named day's spans in minutes. A day that is named again has its later hours only."""
    if "".join(token[0] for token in _TOKEN.finditer(text)) != text:
        raise ValueError("something is neither a day nor a span of time")
    spans: dict[int, list[tuple[int, int]]] = {}
    days: list[int] = []
    awaiting_times = False
    for token in _TOKEN.finditer(text):
        if token["days"]:
            days, awaiting_times = (days if awaiting_times else []) + _days(token["days"]), True
            spans |= {day: [] for day in days}
        elif token["times"] or token["off"]:
            if not days:
                raise ValueError("hours without days")
            awaiting_times = False
            for day in days if token["times"] else ():
                spans[day].append((_minutes(token[2], token[3]), _minutes(token[4], token[5])))
    if awaiting_times or not any(spans.values()):
        raise ValueError("days without hours")
    return spans


def weekly_hours(text: str) -> np.ndarray:
    """The open share of each hour, (7, 24) from Monday, from a text such as `Mon-Fri 8:30-13, 15-19; Sat 9-13`.

    A span that ends before it starts runs past midnight.
    """
    try:
        spans = _spans_by_day(_plain(text))
    except ValueError:
        cause = Message(
            "“{text}” cannot be read as opening hours: write days and then hours of the 24-hour clock, as in "
            "“Mon-Fri 8:30-13, 15-19; Sat 9-13”",
            text=text,
        )
        raise InputError(cause) from None
    week = np.zeros(7 * _DAY_MINUTES, dtype=bool)
    for day, own in spans.items():
        for start, end in own:
            length = (end - start) % _DAY_MINUTES or _DAY_MINUTES
            # "9-5" is far more often a slip for 9-17 than twenty hours through the night.
            if end < start < 12 * 60 and end > 3 * 60:
                raise InputError(Message("“{text}”: use the 24-hour clock, such as 9-17 for nine to five", text=text))
            week[(day * _DAY_MINUTES + start + np.arange(length)) % len(week)] = True
    return week.reshape(7, 24, 60).mean(axis=2)


def closures(text: str) -> list[tuple[int, int]]:
    """The first and last day of each closure, as month x 100 + day, from a text such as `10/8-25/8; 24/12-6/1`."""
    spans = []
    for span in filter(None, re.split(r"[\s,;]+", _plain(text))):
        try:
            if not (found := _DATES.fullmatch(span)):
                raise ValueError("not a span of dates")
            ends = found.group(1, 2), found.group(3, 4) if found[3] else found.group(1, 2)
            first, last = (date(2024, int(month), int(day)) for day, month in ends)
        except ValueError:
            cause = Message(
                "“{text}” cannot be read as a closure: write the day and then the month, as in “10/8-25/8; 24/12-6/1”",
                text=text,
            )
            raise InputError(cause) from None
        spans.append((first.month * 100 + first.day, last.month * 100 + last.day))
    return spans


def closed_hours(closure: str, timeline: Timeline) -> np.ndarray:
    """Whether each hour falls in one of the yearly closures."""
    day, closed = np.asarray(timeline.clock.month * 100 + timeline.clock.day), np.zeros(len(timeline), dtype=bool)
    for first, last in closures(closure):
        closed |= (day >= first) & (day <= last) if first <= last else (day >= first) | (day <= last)
    return closed


def stated_openings(bills: Bills) -> pd.DataFrame:
    """`opening_hours` and `closure` of the businesses that have either, with an empty text for the other."""
    stated = (pd.DataFrame() if bills.register is None else bills.register).reindex(columns=OPENING).dropna(how="all")
    return (
        stated[stated.index.isin(with_premises(bills) if len(stated) else [])]
        .astype("str")
        .fillna("")
        .rename_axis("member")
    )


def with_openings(bills: Bills, openings: pd.DataFrame) -> Bills:
    """The bills with these members' opening hours and closures, in place of any stated before.

    `openings` is indexed by member, and has the texts `opening_hours`, `closure` or both. A public holiday has
    Sunday's hours. An unknown member or a text that cannot be read raises `InputError`.
    """
    if not openings.empty and openings.columns.intersection(OPENING).empty:
        raise InputError(Message("opening hours need a column named opening_hours or closure"))
    texts = openings.reindex(columns=OPENING).astype("str").fillna("").map(str.strip)
    texts = texts[(texts != "").any(axis=1)]
    if len(texts) > MAX_MEMBERS:
        raise InputError(Message("give opening hours for the largest members only: at most {most}", most=MAX_MEMBERS))
    problems = []
    for member, hours, closure in texts.itertuples():
        try:
            _require_business(bills, member, twice=(texts.index == member).sum() > 1)
            closures(closure)
            if hours:
                weekly_hours(hours)
        except InputError as error:
            cause = error.problems[0].cause
            problems.append(Problem(Message("{member}: {cause}", member=str(member), cause=cause)))
    if problems:
        raise InputError(problems)
    return _holding(bills, texts)


def keep_openings(old: Bills, new: Bills, renamed: dict[str, str] | None = None) -> Bills:
    """`new`, with what `old` stated of the members who are still there. `renamed` maps old names to new ones."""
    stated = stated_openings(old).rename(index=renamed or {})
    new = marked(new, old.entered.rename(index=renamed or {}))
    return new if stated.empty else _holding(new, stated)


def with_premises(bills: Bills) -> pd.Index:
    """The members who can have opening hours: all but homes and street lighting."""
    members = bills.members
    return members.index[(members["category"] != HOUSEHOLD) & (members["kind"] != STREET_LIGHTING)]


def _require_business(bills: Bills, member: str, twice: bool) -> None:
    if member not in bills.members.index:
        raise InputError(Message("no member has this name"))
    if twice:
        raise InputError(Message("their opening hours are given twice"))
    if member not in with_premises(bills):
        raise InputError(Message("homes and street lighting have no opening hours: change the member's kind first"))


def _holding(bills: Bills, texts: pd.DataFrame) -> Bills:
    return restated(bills, OPENING, texts.where(texts != "").reindex(bills.members.index).astype("str"))
