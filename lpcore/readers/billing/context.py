"""What the titles, the sheet's name and the file's name say of a table."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from lpcore.readers.billing.blocks import Block
from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.spans import Span, years_in
from lpcore.readers.dates import month_number

_FOOT_ROWS = 4
_AMOUNT = re.compile(r"(?i)(?<![\d/.-])(?!20\d\d\b)\d[\d.,]*\s*[km]?wh|wh\W+(?!20\d\d$)\d[\d.,]*$")
"""A figure with its own unit, as in "12 MWh in all", says nothing of the table's."""


@dataclass(frozen=True)
class Context:
    """Defaults for whatever the table's own columns leave out.

    `not_energy` is a title that rules energy out, and `production` a title or a name that only speaks of production.
    `band` is a title's, and `named_band` that of the sheet's or the file's name.
    """

    member: str
    year: int | None
    year_in_file_name: int | None
    span: Span | None
    band: str | None
    kwh: float | None
    kind: str | None
    supply_point: str | None
    annual: bool
    registers: bool
    not_energy: str | None
    production: str | None
    named_band: str | None


def context_of(block: Block, file_name: str, several_sheets: bool, lexicon: Lexicon) -> Context:
    """`several_sheets` says that other sheets of the workbook hold tables too."""
    stem, folder, sheet = PurePath(file_name).stem, PurePath(file_name).parent.name, block.body.sheet
    lines = [cells for cells in reversed(block.titles) if not cells[0].startswith("#")]
    titles = [cells[0] for cells in lines if len(cells) == 1]
    corner = [cell for cell in block.header[0] if cell][:1] if block.header else []
    named = [text for text in (*titles, sheet) if text]
    meanings = [lexicon(text) for text in (*(" ".join(cells) for cells in lines), sheet)]
    exact = [meaning for meaning in (*meanings, lexicon(stem)) if meaning.exact]
    pairs = [(lexicon(key), value) for cells in lines for key, value in _pairs(cells)]
    foot = [[cell for cell in block.body.row(row) if cell] for row in range(len(block.body))[-_FOOT_ROWS:]]
    texts = [*(" ".join(cells) for cells in (*lines, *block.header)), sheet]
    texts += [cells[0] for cells in foot if lexicon(cells[0]).exact and lexicon(cells[0]).has("total")]
    remarks = [*map(" ".join, lines), sheet, *(cells[0] for cells in foot if len(cells) == 1 and " " in cells[0])]
    units = [lexicon(text) for text in remarks if not _AMOUNT.search(text)]
    spans = [
        *(m.span for m in meanings),
        *(lexicon(value).span for k, value in pairs if k.has("month")),
        _month_in(stem),
    ]
    return Context(
        member=_member(pairs, titles + corner if block.stacked else [], sheet, stem, folder, several_sheets, lexicon),
        year=next((years[0] for text in texts if (years := years_in(text))), None),
        year_in_file_name=next(iter(years_in(stem) or years_in(folder)), None),
        span=next((span for span in spans if span and not span.is_year and (span.last or not span.first)), None),
        band=next((meaning.band for meaning in meanings[:-1] if meaning.exact and meaning.band), None),
        named_band=next((m.band for m in (lexicon(sheet), lexicon(stem)) if m.exact and m.band), None),
        production=next((text for text in (*map(" ".join, lines), sheet, stem) if _says_made(lexicon(text))), None),
        kwh=next((meaning.kwh for meaning in units if meaning.kwh and not meaning.not_energy), None),
        kind=next((value for key, value in pairs if key.has("category") and not lexicon(value).is_register), None),
        supply_point=next((value for key, value in pairs if key.is_label and key.has("supply")), None),
        annual=any(meaning.has("annual") for meaning in meanings),
        registers=any(meaning.is_register for meaning in exact),
        not_energy=next((text for text in named if _rules_out_energy(lexicon(text), text)), None),
    )


def _pairs(cells: list[str]) -> list[tuple[str, str]]:
    """The keys and values of a line like "Cliente: Rossi", in one cell or in two."""
    parts = [part.strip() for cell in cells for part in cell.split(":", 1) if part.strip()]
    return list(zip(parts[::2], parts[1::2], strict=False))


def _month_in(stem: str) -> Span | None:
    month = next(filter(None, map(month_number, re.findall(r"[^\W\d_]+", stem))), None)
    if figures := re.search(r"(?<!\d)(20\d\d)[-_]?(0[1-9]|1[012])(?![-_]?\d)", stem):
        return Span(int(figures[1]), int(figures[2]))
    return Span(0, month) if month else None


def _says_made(meaning: Meaning) -> bool:
    return meaning.has("made") and not meaning.has("use", "name")


def _rules_out_energy(meaning: Meaning, text: str) -> bool:
    if meaning.has("use") or (meaning.kwh and not meaning.has("other", "made", "sent", "price")):
        return False
    return meaning.has("currency", "price", "amount", "other", "made", "sent", "power") and (
        meaning.exact or "€" in text
    )


def _member(
    pairs: list[tuple[Meaning, str]],
    titles: list[str],
    sheet: str,
    stem: str,
    folder: str,
    several_sheets: bool,
    lexicon: Lexicon,
) -> str:
    for tags in (("name", "surname"), ("supply",)):
        for key, value in pairs:
            if key.is_label and key.has(*tags) and not key.has("category"):
                return value
    for text in (*titles, *([sheet] if several_sheets else []), stem, folder, sheet):
        meaning = lexicon(name := _without_year(text))
        says_nothing = meaning.exact and not meaning.has("total") and not re.fullmatch(r"\d+", name)
        if name and not says_nothing and not re.fullmatch(r"(?i)(sheet|foglio|hoja|feuil|feuille|tabelle) ?\d*", name):
            return name
    return _without_year(stem) or stem or "Member"


def _without_year(text: str) -> str:
    """So that "Rossi 2024" and "Rossi 2025" are one member."""
    return re.sub(r"(^|[\s_-]+|(?<=[a-z]{3}))20[0-4]\d([-_/](20)?\d\d)?(?=$|[\s_-])", "", text).strip(" _-")
