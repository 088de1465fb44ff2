"""What a heading, a title or a label says."""

import re
from dataclasses import dataclass
from functools import cache, cached_property

from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing import words
from lpcore.readers.billing.spans import Span, parse_span
from lpcore.readers.cells import fold
from lpcore.readers.headers import Word
from lpcore.readers.numbers import KWH_PER_UNIT
from lpcore.readers.words import split

_LABELS = {"name", "surname", "supply", "code", "month", "year", "date", "start", "end", "category", "region", "band"}
_NOT_ENERGY = {"currency", "price", "kw", "other", "made", "sent", "daily", "average"}
_LONGEST_PHRASE, _LONGEST_TEXT = 4, 200


@dataclass(frozen=True)
class Meaning:
    """`tags` are keys of `words.TAGS`, `kwh` is kWh per unit, and `rest` holds the words that mean nothing here."""

    tags: frozenset[str] = frozenset()
    band: str | None = None
    kwh: float | None = None
    span: Span | None = None
    rest: str = ""

    def __or__(self, lower: "Meaning") -> "Meaning":
        """This heading with the one below it."""
        span = lower.span or self.span
        if self.span and lower.span:
            year, month = (self.span, lower.span) if self.span.is_year else (lower.span, self.span)
            span = month._replace(year=month.year or year.year) if year.is_year else lower.span
        rest = f"{self.rest} {lower.rest}".strip()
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
        power = self.has("power") and not self.has("use")
        return self.has(*_NOT_ENERGY) or ((billed or power) and not self.kwh)

    @property
    def is_energy(self) -> bool:
        return not self.not_energy and bool(self.band or self.kwh or self.has("use", "energy") or self.is_register)

    @property
    def is_register(self) -> bool:
        return self.has("cumulative") or (self.has("register") and not self.has("use"))

    @property
    def is_value(self) -> bool:
        """It could head a column of energy."""
        return self.is_energy or (
            not self.not_energy and bool(self.span or self.has("total", "value", "annual", "unit"))
        )

    @property
    def is_label(self) -> bool:
        """It could head a column of names, dates or details."""
        return self.exact and self.has(*_LABELS) and not (self.band or self.span or self.kwh or self.has("total"))

    @cached_property
    def word(self) -> Word:
        """What the header finder needs to know."""
        facts = {
            Word.KNOWN: self.exact,
            Word.LABEL: self.is_label,
            Word.TIME: self.has("month", "year", "date", "start"),
            Word.QUANTITY: self.is_value,
            Word.BAND: self.band,
            Word.DATE: self.span,
        }
        return Word(sum(word for word, holds in facts.items() if holds))


class Lexicon:
    """Meanings, each worked out once. `bands` are further band names, from the user's tariff."""

    def __init__(self, bands: tuple[str, ...] = ()) -> None:
        self._bands = {fold(band): band for band in bands if band != TOTAL and band not in words.BANDS}
        self._known: dict[str, Meaning] = {}

    def __call__(self, text: str) -> Meaning:
        if text not in self._known:
            self._known[text] = self._read(text[:_LONGEST_TEXT])
        return self._known[text]

    def word(self, text: str) -> Word:
        return self(text).word

    def _read(self, text: str) -> Meaning:
        if fold(text) in self._bands:
            return Meaning(band=self._bands[fold(text)])
        if span := _span(text):
            return Meaning(span=span)
        text = re.sub(r"(?i)^1\.8\.([12])(?=\W*(k?wh\W*)?$)", r"index T\1", text)  # A meter's codes for its counters
        tags, bands, kwh, rest = set[str](), [], None, []
        tokens = re.sub(r"(?<=[a-z]{4})(?=f\d)", " ", " ".join(split(text))).split()
        lettered = re.search(r"\w\w[ _-][A-Z]$", text)  # "Member A" is somebody.
        while tokens:
            for length in range(min(len(tokens), _LONGEST_PHRASE), 0, -1):
                phrase = " ".join(tokens[:length])
                band, found = self._bands.get(phrase) or _bands().get(phrase), _tags(phrase)
                if band or found:
                    break
            tokens = tokens[length:]
            if band:
                bands.append(band)
                tags |= _tags(phrase.split()[0]) & {"register"}  # "Stand dal" is a band only as a whole.
            elif phrase in KWH_PER_UNIT:
                kwh = KWH_PER_UNIT[phrase]
            elif found and not (lettered and not tokens and not tags & {"month", "date"}):
                tags |= found
            else:
                rest.append(phrase)
        span = parse_span(" ".join(rest)) if "month" in tags else _span(" ".join(rest))
        return Meaning(frozenset(tags), _one_band(bands), kwh, span, "" if span else " ".join(rest))

    def name_in(self, heading: str, band: bool) -> str:
        """The member's name in a heading such as "Rossi F1 (kWh)". With `band`, a band word is no part of it."""
        parts = re.split(r"([\s_]+|(?=[(\[])|-(?=[FP]\d))", heading)
        for end in (-1, 0):
            while len(parts) > 1:
                meaning = self(parts[end])
                energy = meaning.exact and (meaning.kwh or meaning.has("use") or (band and meaning.band))
                if fold(parts[end]) and not energy:
                    break
                parts.pop(end)
        return "".join(parts)


def _span(text: str) -> Span | None:
    """Out of a column of months, "3" or "A3" is no month."""
    if re.fullmatch(r"[^\W\d]{0,2}[ _-]?\d\d?", text) and not re.fullmatch("(?i)q[1-4]", text):
        return None
    return parse_span(text) or parse_span(text, "mdy")


def _one_band(bands: list[str]) -> str | None:
    named = [band for band in bands if band in words.BAND_CODES] or bands
    if pair := words.BAND_PAIRS.get(tuple(sorted(set(named)))):
        return pair
    return TOTAL if len(set(named)) > 1 else named[0] if named else None


@cache
def _bands() -> dict[str, str]:
    return {entry.replace("_", " "): band for band, entries in words.BANDS.items() for entry in entries.split()}


@cache
def _vocabulary() -> tuple[dict[str, str], dict[str, re.Pattern[str]]]:
    """The tag of each whole word, and each tag's pattern for compounds."""
    whole = {entry.replace("_", " "): tag for tag, entries in words.TAGS.items() for entry in entries.split()}
    stems = {tag: " ".join(e for e in entries.split() if "*" in e) for tag, entries in words.TAGS.items()}
    return whole, {tag: words.pattern_of(entries) for tag, entries in stems.items() if entries}


def _tags(phrase: str) -> set[str]:
    whole, compounds = _vocabulary()
    if phrase in whole:
        return {whole[phrase]}
    return set() if " " in phrase else {tag for tag, pattern in compounds.items() if pattern.fullmatch(phrase)}
