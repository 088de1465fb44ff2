"""What a heading, a title or a label of bills says."""

import re
from dataclasses import dataclass
from functools import cached_property

from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.readers.billing.spans import Span, parse_span
from lpcore.readers.cells import fold
from lpcore.readers.headers import Word
from lpcore.readers.numbers import KWH_PER_UNIT
from lpcore.readers.words import WORDS, Vocabulary

PARTS = {band + part: band for band in ("HP", "HC") for part in WORDS["french_parts"]}
"""Tempo's colours and the two seasons, each with the band that it adds up into."""


def _french_part(code: str) -> str:
    hours, days = WORDS["bands"][code[:2]].split(), WORDS["french_parts"][code[2:]].split()
    phrases = (f"{hour}_{day} {day}_{hour}" for hour in hours for day in days)
    return " ".join((code, f"bbr{code}", {"HPB": "hpe", "HCB": "hce"}.get(code, ""), *phrases)).lower()


_BANDS = WORDS["bands"] | {code: _french_part(code) for code in PARTS}
BAND_CODES = frozenset(filter(str.isupper, _BANDS))
"""Bands that no one's name could contain by chance."""
_PAIRS: dict[tuple[str, ...], str] = {("F2", "F3"): "F23", ("F0", "F1"): "F0/F1", ("F1", "F2"): "F1+F2"}
_VOCABULARY = Vocabulary("bills", {f"={band}": entries for band, entries in _BANDS.items()})


@dataclass(frozen=True)
class Meaning:
    """`tags` are those of `data/words.toml`, `kwh` is kWh per unit, and `rest` holds the words that are not known."""

    tags: frozenset[str] = frozenset()
    band: str | None = None
    kwh: float | None = None
    span: Span | None = None
    rest: str = ""

    def __or__(self, lower: "Meaning") -> "Meaning":
        """This heading with the one below it."""
        span, rest = lower.span or self.span, f"{self.rest} {lower.rest}".strip()
        if self.span and lower.span:
            year, month = (self.span, lower.span) if self.span.is_year else (lower.span, self.span)
            span = month._replace(year=month.year or year.year) if year.is_year else lower.span
        return Meaning(self.tags | lower.tags, lower.band or self.band, lower.kwh or self.kwh, span, rest)

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    @property
    def exact(self) -> bool:
        """Every word is known, as in "Consumo F1" and unlike "Totale Srl"."""
        return not self.rest and bool(self.tags - {"filler"} or self.band or self.kwh or self.span)

    @property
    def not_energy(self) -> bool:
        """Money, power, reactive or injected energy and the like."""
        billed = self.has("amount") or (self.has("invoice") and not self.has("use", "energy") and not self.band)
        unless_in_kwh = (billed or (self.has("power") and not self.has("use"))) and not self.kwh
        return self.has("currency", "price", "kw", "other", "produced", "daily", "average") or unless_in_kwh

    @property
    def is_register(self) -> bool:
        return self.has("cumulative") or (self.has("register") and not self.has("use"))

    @property
    def is_energy(self) -> bool:
        return not self.not_energy and bool(self.band or self.kwh or self.has("use", "energy") or self.is_register)

    @property
    def is_value(self) -> bool:
        """It could head a column of energy."""
        return not self.not_energy and bool(self.is_energy or self.span or self.has("total", "value", "annual", "unit"))

    @property
    def is_label(self) -> bool:
        """It could head a column of names, dates or details."""
        return self.exact and self.has("label") and not (self.band or self.span or self.kwh or self.has("total"))

    @cached_property
    def word(self) -> Word:
        time = self.has("month", "year", "date", "start")
        return Word.of(self.exact, self.is_label, time, self.is_value, self.band, self.span)


class Lexicon(dict[str, Meaning]):
    """Meanings by text, each worked out once. `bands` are further band names, from the user's tariff."""

    def __init__(self, bands: tuple[str, ...] = ()) -> None:
        self._bands = {fold(band): frozenset([f"={band}"]) for band in bands if band != TOTAL and band not in _BANDS}

    def word(self, text: str) -> Word:
        return self[text].word

    def __missing__(self, text: str) -> Meaning:
        if fold(text) not in self._bands and (span := _span(text)):
            return self.setdefault(text, Meaning(span=span))
        own = [(text, self._bands[fold(text)])] if fold(text) in self._bands else []
        terms = own or list(_VOCABULARY.terms(text, self._bands))
        lettered = re.search(r"\w\w[ _-][A-Z]$", text) and not any(tags & {"month", "date"} for _, tags in terms[:-1])
        if lettered and terms and len(terms[-1][0]) == 1 and terms[-1][0] not in self._bands:
            terms[-1] = terms[-1][0], frozenset()  # "Member A" is somebody.
        said, rest = [tag for _, tags in terms for tag in tags], " ".join(term for term, tags in terms if not tags)
        bands = [tag[1:] for tag in said if tag[0] == "="]
        named = tuple(sorted(BAND_CODES.intersection(bands) or set(bands)))
        # A heading that names several bands is their total, but for a few Italian pairs.
        band = _PAIRS.get(named, TOTAL if len(named) > 1 else next(iter(named), None))
        kwh = next((KWH_PER_UNIT[term] for term, _ in reversed(terms) if term in KWH_PER_UNIT), None)
        span, tags = parse_span(rest) if "month" in said else _span(rest), frozenset(t for t in said if t[0] != "=")
        return self.setdefault(text, Meaning(tags - {"symbol"}, band, kwh, span, "" if span else rest))

    def name_in(self, heading: str, band: bool) -> str:
        """The member's name in a heading such as "Rossi F1 (kWh)". With `band`, a band word is no part of it."""
        parts = re.split(r"([\s_]+|(?=[(\[])|-(?=[FP]\d))", heading)
        for end in (-1, 0):
            while len(parts) > 1:
                said = self[parts[end]]
                if fold(parts[end]) and not (said.exact and (said.kwh or said.has("use") or (band and said.band))):
                    break
                parts.pop(end)
        return "".join(parts)


def _span(text: str) -> Span | None:
    """Out of a column of months, "3", "A3" or "3A" is no month."""
    short = re.fullmatch(r"(?i)(?!q[1-4]$|[1-4] ?q$)[^\W\d]{0,2}[ _-]?\d\d?( ?[a-z])?", text)
    return None if short else parse_span(text) or parse_span(text, "mdy")


def tariff_named(text: str) -> str | None:
    """The name of the built-in tariff that a cell such as "3.0TD" or "pt-bi-weekly" stands for, or None."""
    named = (name for name, pattern in WORDS["access_tariffs"].items() if re.search(pattern, fold(text)))
    return text.strip().lower() if text.strip().lower() in built_in_tariffs() else next(named, None)
