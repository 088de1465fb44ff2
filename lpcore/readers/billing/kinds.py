"""A member's kind and status, from the words for them or else from the member's name and size."""

import re
from functools import cache
from itertools import product
from typing import NamedTuple

import pandas as pd

from lpcore.community.members import BUSINESS, HOUSEHOLD, kinds
from lpcore.readers.cells import fold
from lpcore.readers.words import WORDS, pattern_of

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


@cache
def _patterns(statuses: bool) -> list[tuple[str, bool, re.Pattern[str]]]:
    """For each kind or status, that of its plain words and that of its vague ones. The first is for any at all."""
    entries = WORDS["statuses"] if statuses else kinds()[_LANGUAGES].agg(" ".join, axis=1).to_dict()
    groups = {("", False): " ".join(entries.values()).replace("~", "")}
    for (meaning, words), vague in product(entries.items(), (False, True)):
        longest_first = sorted(words.split(), key=lambda word: -word.count("_"))
        groups[meaning, vague] = " ".join(word.lstrip("~") for word in longest_first if word.startswith("~") == vague)
    return [(*key, re.compile(rf"\b(?:{pattern_of(words).pattern})\b")) for key, words in groups.items() if words]


def _matches(folded: str, statuses: bool = False) -> list[_Match]:
    """All but those within a longer phrase, so that neither "non domestico" nor "casa di riposo" is a home."""
    patterns = _patterns(statuses)[1:] if _patterns(statuses)[0][2].search(folded) else []
    found = [_Match(meaning, vague, m[0], m.start()) for meaning, vague, one in patterns for m in one.finditer(folded)]
    return [one for one in found if not any(one.words != other.words and one.words in other.words for other in found)]


@cache
def _facts(column: str) -> dict[str, str]:
    return kinds()[column].to_dict()


@cache
def _own_names() -> dict[str, str]:
    """The kinds' titles and keys. The key "business" is also everybody's vague word, and stays that."""
    titles = _facts("title")
    return {fold(kind): kind for kind in titles if kind != BUSINESS} | {fold(t): kind for kind, t in titles.items()}


def _best(text: str) -> _Match | None:
    if (folded := fold(text)) in _own_names():
        return _Match(_own_names()[folded], False, folded, 0)

    def rank(match: _Match) -> tuple[int, ...]:
        if match.vague:  # "Impresa privata" is no home.
            return 1, match.meaning == HOME, match.meaning == BUSINESS
        # A phrase beats a word, a school's gym is a school, and else the first word is the noun.
        return 0, -match.words.count(" "), _facts("category")[match.meaning] in (HOUSEHOLD, BUSINESS), match.start

    return min(_matches(folded), key=rank, default=None)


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
    """What a cell in a column of statuses says: a key of `statuses` in `data/words.toml`, or None."""
    return next((match.meaning for match in _matches(fold(text), statuses=True)), None)


def _status_within(word: str, match: _Match | None) -> str | None:
    """As in "scuola privata". The "public" of "public house" is part of the kind."""
    folded = fold(word).replace(match.words, "") if match and not match.vague and " " in match.words else fold(word)
    return next((found.meaning for found in _matches(folded, statuses=True) if not found.vague), None)


def _kind_in_name(name: str, may_be_home: bool) -> str | None:
    """Chiesa and Forno are surnames too, so a member who may be a home needs a phrase or a public body's word."""
    found = _matches(fold(name))
    best = _best(name) if any(match.meaning != HOME for match in found) else None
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
    rows, statuses, categories = [], _facts("status"), _facts("category")
    for (name, word, unknown, given), is_large in zip(texts.to_numpy().tolist(), large.tolist(), strict=True):
        is_body = (status := given or within[word]) in ("public", "non-profit", "business")
        kind, guessed_from = _settle(name, word, matches[word], is_large or is_body)
        kind = kind or (BUSINESS if is_body else None)
        usual = statuses[kind or HOME]
        if status == "private":
            status = BUSINESS if usual == "public" else None
        elif not given and (status == usual or kind == HOME):
            status = None
        rows.append((kind, categories[kind or HOME], status, unknown or guessed_from))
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
