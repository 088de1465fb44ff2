"""The words of bills, from `data/bill_words.toml`."""

import re
import tomllib
from typing import Any

from lpcore.community.tariffs import built_in_tariffs
from lpcore.readers.cells import fold
from lpcore.resources import DATA_DIR

_WORDS: dict[str, dict[str, Any]] = tomllib.loads((DATA_DIR / "bill_words.toml").read_text(encoding="utf-8"))
TAGS, STATUSES, COLUMNS, PERIODS = (_WORDS[name] for name in ("tags", "statuses", "columns", "periods"))
PARTS = {band + part: band for band in ("HP", "HC") for part in _WORDS["french_parts"]}
"""Tempo's colours and the two seasons, each with the band that it adds up into."""


def _french_part(code: str) -> str:
    hours, days = _WORDS["bands"][code[:2]].split(), _WORDS["french_parts"][code[2:]].split()
    phrases = (f"{hour}_{day} {day}_{hour}" for hour in hours for day in days)
    return " ".join((code, f"bbr{code}", {"HPB": "hpe", "HCB": "hce"}.get(code, ""), *phrases)).lower()


BANDS = _WORDS["bands"] | {code: _french_part(code) for code in PARTS}
BAND_CODES = frozenset(band for band in BANDS if band.isupper())
"""Bands that no one's name could contain by chance."""
BAND_PAIRS: dict[tuple[str, ...], str] = {("F2", "F3"): "F23", ("F0", "F1"): "F0/F1", ("F1", "F2"): "F1+F2"}
"""Headings that name two bands. Any other that names several is a total."""
TELLING = _WORDS["telling"] | {"fr-hphc": [*_WORDS["telling"]["fr-hphc"], *PARTS]}
SYNONYMS = {len(bands): bands for bands in _WORDS["synonyms"].values()}
_ACCESS_TARIFFS = {"es-20td": r"\b2 ?0? ?td\b", "es-30td": r"\b(3 ?0?|6 ?[1-4]) ?td(ve)?\b"}


def pattern_of(entries: str) -> re.Pattern[str]:
    """What matches any of these entries of a vocabulary."""
    return re.compile("|".join(re.escape(entry).replace("_", " ").replace(r"\*", r"\w*") for entry in entries.split()))


def tariff_named(text: str) -> str | None:
    """The name of the built-in tariff that a cell such as "3.0TD" or "pt-bi-weekly" stands for, or None."""
    if text.strip().lower() in built_in_tariffs():
        return text.strip().lower()
    return next((name for name, pattern in _ACCESS_TARIFFS.items() if re.search(pattern, fold(text))), None)
