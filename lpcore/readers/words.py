"""Look the words of a heading, a title or a label up in `data/words.toml`."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lpcore.readers.cells import fold
from lpcore.resources import DATA_DIR

WORDS = tomllib.loads((DATA_DIR / "words.toml").read_text("utf-8"))
_LONGEST_PHRASE, _LONGEST_TEXT = 4, 200


def pattern_of(entries: str) -> re.Pattern[str]:
    """What matches any of these entries."""
    return re.compile("|".join(re.escape(entry).replace("_", " ").replace(r"\*", r"\w*") for entry in entries.split()))


class Vocabulary:
    """The common tags, those of a `section`, and `more`, which has the entries by tag."""

    def __init__(self, section: str, more: Mapping[str, str] = {}) -> None:
        spellings = WORDS["spellings"][section] | WORDS["spellings"]["common"]
        self._spellings = {re.compile(pattern, re.IGNORECASE): new for pattern, new in spellings.items()}
        self._whole: dict[str, frozenset[str]] = defaultdict(frozenset)
        self._compounds: list[tuple[re.Pattern[str], set[str]]] = []
        for tag, entries in (*WORDS["common"].items(), *WORDS[section].items(), *more.items()):
            tags = {tag, *(group for group, members in WORDS["groups"][section].items() if tag in members.split())}
            for entry in entries.split():
                self._whole[entry.replace("_", " ")] |= tags
            if stems := [entry for entry in entries.split() if "*" in entry]:
                self._compounds.append((pattern_of(" ".join(stems)), tags))

    def terms(self, text: str, own: Mapping[str, frozenset[str]] = {}) -> Iterator[tuple[str, frozenset[str]]]:
        """Each word, or phrase if one is known, with its tags. Phrases of the user's `own` come first."""
        text = text[:_LONGEST_TEXT]
        for spelling, new in self._spellings.items():
            text = spelling.sub(new, text)
        words = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).split()
        while words:
            phrases = (" ".join(words[:length]) for length in range(_LONGEST_PHRASE, 1, -1))
            term = next((phrase for phrase in phrases if phrase in own or phrase in self._whole), words[0])
            within = (tag for pattern, tags in self._compounds if pattern.fullmatch(term) for tag in tags)
            yield term, own.get(term) or self._whole.get(term) or frozenset(within)
            del words[: term.count(" ") + 1]


def columns_named(headings: Sequence[str], table: str) -> dict[str, int]:
    """The position of each column of one of the `tables` that these headings have."""
    folded, columns = list(map(fold, headings)), {}
    for name, patterns in WORDS["tables"][table].items():
        if found := [at for pattern in patterns for at, text in enumerate(folded) if re.fullmatch(pattern, text)]:
            columns[name] = found[0]
    return columns
