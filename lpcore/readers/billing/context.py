"""What the titles, the sheet's name and the file's name say of a table."""

import re
from pathlib import PurePath

from lpcore.readers.billing.blocks import Block
from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.spans import Span, years_in
from lpcore.readers.dates import month_number

_FOOT_ROWS = 4
_AMOUNT = re.compile(r"(?i)(?<![\d/.-])(?!20\d\d\b)\d[\d.,]*\s*[km]?wh|wh\W+(?!20\d\d$)\d[\d.,]*$")
"""A figure with its own unit, as in "12 MWh in all", says nothing of the table's."""


class Context:
    """Defaults for whatever the table's own columns leave out. `several_sheets` says that others hold tables too.

    `not_energy` is a title that rules energy out, and `production` a title or a name that only speaks of production.
    `band` is a title's, and `named_band` that of the sheet's or the file's name.
    """

    def __init__(self, block: Block, file_name: str, several_sheets: bool, lexicon: Lexicon) -> None:
        stem, folder, sheet = PurePath(file_name).stem, PurePath(file_name).parent.name, block.body.sheet
        lines = [cells for cells in reversed(block.titles) if not cells[0].startswith("#")]
        texts, titles = [" ".join(cells) for cells in lines], [cells[0] for cells in lines if len(cells) == 1]
        meanings = [lexicon(text) for text in (*texts, sheet)]
        pairs = [(lexicon(key), value) for cells in lines for key, value in _pairs(cells)]
        foot = [[cell for cell in block.body.row(row) if cell] for row in range(len(block.body))[-_FOOT_ROWS:]]

        self.kind = next((v for key, v in pairs if key.has("category") and not lexicon(v).is_register), None)
        self.supply_point = next((value for key, value in pairs if key.is_label and key.has("supply")), None)
        labels = [(key, value) for key, value in pairs if key.is_label and not key.has("category")]
        stated = [value for tags in (("name", "surname"), ("supply",)) for key, value in labels if key.has(*tags)]
        corner = [cell for cells in block.header[:1] for cell in cells if cell][:1]
        names = [*(titles + corner) * block.stacked, *[sheet] * several_sheets, stem, folder, sheet]
        names = [name for name in map(_without_year, names) if _is_a_name(name, lexicon(name))]
        self.member = (stated or names or [_without_year(stem) or stem or "Member"])[0]

        totals = [cells[0] for cells in foot if lexicon(cells[0]).exact and lexicon(cells[0]).has("total")]
        dated = (*texts, *map(" ".join, block.header), sheet, *totals)
        self.year = next((year for text in dated for year in years_in(text)), None)
        self.year_in_file_name = next(iter(years_in(stem) or years_in(folder)), None)
        spans = [*(m.span for m in meanings), *(lexicon(v).span for k, v in pairs if k.has("month")), _month_in(stem)]
        self.span = next((span for span in spans if span and not span.is_year and (span.last or not span.first)), None)
        self.annual = any(meaning.has("annual") for meaning in meanings)

        footnotes = [cells[0] for cells in foot if len(cells) == 1 and " " in cells[0]]
        units = [lexicon(text) for text in (*texts, sheet, *footnotes) if not _AMOUNT.search(text)]
        self.kwh = next((meaning.kwh for meaning in units if meaning.kwh and not meaning.not_energy), None)
        self.band = next((meaning.band for meaning in meanings[:-1] if meaning.exact and meaning.band), None)
        self.named_band = next((m.band for m in (lexicon(sheet), lexicon(stem)) if m.exact and m.band), None)
        self.registers = any(meaning.exact and meaning.is_register for meaning in (*meanings, lexicon(stem)))
        made = (text for text in (*texts, sheet, stem) if lexicon(text).has("made"))
        self.production = next((text for text in made if not lexicon(text).has("use", "name")), None)
        self.not_energy = next((text for text in (*titles, sheet) if _rules_out_energy(lexicon(text), text)), None)


def _pairs(cells: list[str]) -> list[tuple[str, str]]:
    """The keys and values of a line like "Cliente: Rossi", in one cell or in two."""
    parts = [part.strip() for cell in cells for part in cell.split(":", 1) if part.strip()]
    return list(zip(parts[::2], parts[1::2], strict=False))


def _month_in(stem: str) -> Span | None:
    month = next(filter(None, map(month_number, re.findall(r"[^\W\d_]+", stem))), None)
    if figures := re.search(r"(?<!\d)(20\d\d)[-_]?(0[1-9]|1[012])(?![-_]?\d)", stem):
        return Span(int(figures[1]), int(figures[2]))
    return Span(0, month) if month else None


def _rules_out_energy(meaning: Meaning, text: str) -> bool:
    if meaning.has("use") or (meaning.kwh and not meaning.has("other", "made", "sent", "price")):
        return False
    plain = meaning.exact or "€" in text
    return plain and meaning.has("currency", "price", "amount", "other", "made", "sent", "power")


def _is_a_name(text: str, meaning: Meaning) -> bool:
    says_nothing = meaning.exact and not meaning.has("total") and not re.fullmatch(r"\d+", text)
    return not (says_nothing or re.fullmatch(r"(?i)((sheet|foglio|hoja|feuil|feuille|tabelle) ?\d*)?", text))


def _without_year(text: str) -> str:
    """So that "Rossi 2024" and "Rossi 2025" are one member."""
    return re.sub(r"(^|[\s_-]+|(?<=[a-z]{3}))20[0-4]\d([-_/](20)?\d\d)?(?=$|[\s_-])", "", text).strip(" _-")
