"""A member's kind and status, from the words for them or else from the member's name and size."""

import re
from functools import cache
from typing import NamedTuple

import pandas as pd

from lpcore.community.members import BUSINESS, HOUSEHOLD, kinds
from lpcore.readers.billing.words import STATUSES, pattern_of
from lpcore.readers.cells import fold

HOME = "home"
LARGE_HOME_KWH, LARGE_HOME_KW = 8_000, 12
"""A yearly use and a contracted power that few homes pass. They are rules of thumb, and only ever make a guess."""
_LANGUAGES = ["en", "it", "es", "fr", "de"]


class _Match(NamedTuple):
    """`meaning` is a kind or a status, which the folded `words` name from position `start`."""

    meaning: str
    vague: bool
    words: str
    start: int


class _Vocabulary:
    def __init__(self, entries: dict[str, str]) -> None:
        self._patterns = []
        for meaning, words in entries.items():
            longest_first = sorted(words.split(), key=lambda word: -word.count("_"))
            for vague in (False, True):
                if chosen := [word.lstrip("~") for word in longest_first if word.startswith("~") == vague]:
                    self._patterns.append((meaning, vague, self._whole(" ".join(chosen))))
        self._any = self._whole(" ".join(entries.values()).replace("~", ""))

    @staticmethod
    def _whole(entries: str) -> re.Pattern[str]:
        return re.compile(rf"\b(?:{pattern_of(entries).pattern})\b")

    def matches(self, folded: str) -> list[_Match]:
        """All but those within a longer phrase, so that neither "non domestico" nor "casa di riposo" is a home."""
        if not self._any.search(folded):
            return []
        found = [
            _Match(meaning, vague, match[0], match.start())
            for meaning, vague, pattern in self._patterns
            for match in pattern.finditer(folded)
        ]
        return [
            one for one in found if not any(one.words != other.words and one.words in other.words for other in found)
        ]


@cache
def _kinds() -> _Vocabulary:
    return _Vocabulary(kinds()[_LANGUAGES].agg(" ".join, axis=1).to_dict())


@cache
def _statuses() -> _Vocabulary:
    return _Vocabulary(STATUSES)


@cache
def _facts(column: str) -> dict[str, str]:
    return kinds()[column].to_dict()


@cache
def _own_names() -> dict[str, str]:
    """The kinds' titles and keys. The key "business" is also everybody's vague word, and stays that."""
    titles = _facts("title")
    return {fold(kind): kind for kind in titles if kind != BUSINESS} | {fold(t): kind for kind, t in titles.items()}


def _best(text: str) -> _Match | None:
    folded = fold(text)
    if folded in _own_names():
        return _Match(_own_names()[folded], False, folded, 0)

    def rank(match: _Match) -> tuple[int, ...]:
        if match.vague:  # "Impresa privata" is no home.
            return 1, match.meaning == HOME, match.meaning == BUSINESS
        # A phrase beats a word, a school's gym is a school, and else the first word is the noun.
        return 0, -match.words.count(" "), _facts("category")[match.meaning] in (HOUSEHOLD, BUSINESS), match.start

    return min(_kinds().matches(folded), key=rank, default=None)


def kind_of(text: str) -> str | None:
    """The key in `lpcore.community.members.kinds` that the text names, or None."""
    return match.meaning if (match := _best(text)) else None


def is_specific(text: str) -> bool:
    """Whether it names a kind outright, as "Panificio" does and "Impresa" does not."""
    return bool((match := _best(text)) and not match.vague and not status_of(text))


def category_of(text: str) -> str | None:
    """One of `lpcore.community.members.CATEGORIES`, or None."""
    return _facts("category").get(kind_of(text) or "")


def status_of(text: str) -> str | None:
    """What a cell in a column of statuses says: a key of `words.STATUSES`, or None."""
    return next((match.meaning for match in _statuses().matches(fold(text))), None)


def _status_within(word: str, match: _Match | None) -> str | None:
    """As in "scuola privata". The "public" of "public house" is part of the kind."""
    folded = fold(word)
    if match and not match.vague and " " in match.words:
        folded = folded.replace(match.words, "")
    return next((found.meaning for found in _statuses().matches(folded) if not found.vague), None)


def _kind_in_name(name: str, may_be_home: bool) -> str | None:
    """Chiesa and Forno are surnames too, so a member who may be a home needs a phrase or a public body's word."""
    folded = fold(name)
    found = _kinds().matches(folded)
    if not found or all(match.meaning == HOME for match in found):
        return None
    best = _best(name)
    if not best or best.meaning in (HOME, BUSINESS) or any(m.meaning == HOME and m.start == 0 for m in found):
        return None
    telling = " " in best.words or (_facts("status")[best.meaning] == "public" and best.start == 0)
    return best.meaning if not best.vague and (telling or not may_be_home) else None


def settle_kinds(members: pd.DataFrame) -> pd.DataFrame:
    """Each member's `kind`, `category`, `status` and `unknown_word`. What nothing states or suggests is NaN.

    `members` has their name in `member`, the `kind` as typed, any earlier `unknown_word`, the `status_of` their status,
    `yearly_kwh` and `contracted_kw`.
    """
    texts = members[["member", "kind", "unknown_word", "status"]].astype("str").fillna("")
    large = (members["yearly_kwh"] > LARGE_HOME_KWH) | (members["contracted_kw"] > LARGE_HOME_KW)
    matches = {word: _best(word) for word in texts["kind"].unique()}
    within = {word: _status_within(word, match) for word, match in matches.items()}
    rows = []
    for (name, word, unknown, given), is_large in zip(texts.to_numpy().tolist(), large.tolist(), strict=True):
        match = matches[word]
        status = given or within[word]
        is_body = status in ("public", "non-profit", "business")
        kind, guessed_from = _settle(name, word, match, is_large or is_body)
        if kind is None and is_body:
            kind = BUSINESS
        usual = _facts("status")[kind or HOME]
        if status == "private":
            status = BUSINESS if usual == "public" else None
        elif not given and (status == usual or kind == HOME):
            status = None
        rows.append((kind, _facts("category")[kind or HOME], status, unknown or guessed_from))
    return pd.DataFrame(rows, members.index, ["kind", "category", "status", "unknown_word"], dtype="str")


def _settle(name: str, word: str, match: _Match | None, unlike_a_home: bool) -> tuple[str | None, str | None]:
    """The kind, and the text from which it was guessed, if it was."""
    if match and (not match.vague or match.meaning == HOME):
        return match.meaning, None
    named = _kind_in_name(name, may_be_home=not match and not unlike_a_home)
    if match:
        return (named, name) if named and named != match.meaning else (match.meaning, None)
    if word:
        return named or (BUSINESS if unlike_a_home else HOME), word
    return named, name if named else None
