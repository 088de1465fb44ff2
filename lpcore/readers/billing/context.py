"""What the titles, the sheet's name and the file's name say of a table."""

import re
from pathlib import PurePath

from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.spans import Span, years_in
from lpcore.readers.dates import month_number
from lpcore.readers.headers import Headed

_FOOT_ROWS = 4
_AMOUNT = re.compile(r"(?i)(?<![\d/.-])(?!20\d\d\b)\d[\d.,]*\s*[km]?wh|wh\W+(?!20\d\d$)\d[\d.,]*$")
"""A figure with its own unit, as in "12 MWh in all", says nothing of the table's."""


class Context:
    """Defaults for what the table's columns leave out. It is `stacked` if its sheet has others, or one of `sheets`.

    `not_energy` is a title that rules energy out, and `production` a title or a name that only speaks of production.
    `band` is a title's, and `named_band` that of the sheet's or the file's name.
    """

    def __init__(self, block: Headed, file_name: str, stacked: bool, sheets: bool, said: Lexicon) -> None:
        stem, folder, sheet = PurePath(file_name).stem, PurePath(file_name).parent.name, block.grid.sheet
        lines = [list(filter(None, cells)) for cells in block.titles]
        keys = lines[-2] if len(lines) > 1 and len(lines[-1]) > 2 else []
        if keys and said[keys[0]].is_label and not re.search(r"[:\d]", "".join(keys)):  # Facts stand under their names.
            lines[-2:] = [list(pair) for pair in zip(*block.titles[-2:], strict=True) if all(pair)]
        lines = [cells for cells in reversed(lines) if not cells[0].startswith("#")]
        texts, titles = [" ".join(cells) for cells in lines], [cells[0] for cells in lines if len(cells) == 1]
        meanings = [said[text] for text in (*texts, sheet)]
        parts = ([part.strip() for cell in cells for part in cell.split(":", 1) if part.strip()] for cells in lines)
        pairs = [(said[key], value) for line in parts for key, value in zip(line[::2], line[1::2], strict=False)]
        foot = [list(filter(None, block.grid.row(row))) for row in range(len(block.grid))[-_FOOT_ROWS:]]

        self.kind = next((value for key, value in pairs if key.has("category") and not said[value].is_register), None)
        self.supply_point = next((value for key, value in pairs if key.is_label and key.has("supply")), None)
        stated = [v for key, v in pairs if key.is_label and key.has("name", "surname") and not key.has("category")]
        corner = [cell for cells in block.header[:1] for cell in cells if cell][:1]
        names = map(_without_year, [*(titles + corner) * stacked, *[sheet] * sheets, stem, folder, sheet])
        stated += filter(None, [self.supply_point, *(name for name in names if _is_a_name(name, said[name]))])
        self.member = [*stated, _without_year(stem) or stem or "Member"][0]

        totals = [cells[0] for cells in foot if said[cells[0]].exact and said[cells[0]].has("total")]
        dated = (*texts, *map(" ".join, block.header), sheet, *totals)
        self.year = next((year for text in dated for year in years_in(text)), None)
        self.year_in_file_name = next(iter(years_in(stem) or years_in(folder)), None)
        spans = [*(m.span for m in meanings), *(said[v].span for key, v in pairs if key.has("month"))]
        spans += [Span(int(y), int(m)) for y, m in re.findall(r"(?<!\d)(20\d\d)[-_]?(0[1-9]|1[012])(?![-_]?\d)", stem)]
        spans += [Span(0, month) for month in map(month_number, re.findall(r"[^\W\d_]+", stem)) if month]
        self.span = next((span for span in spans if span and not span.is_year and (span.last or not span.first)), None)
        self.annual = any(meaning.has("annual") for meaning in meanings)

        footnotes = [cells[0] for cells in foot if len(cells) == 1 and " " in cells[0]]
        units = [said[text] for text in (*texts, sheet, *footnotes) if not _AMOUNT.search(text)]
        self.kwh = next((meaning.kwh for meaning in units if meaning.kwh and not meaning.not_energy), None)
        self.band = next((meaning.band for meaning in meanings[:-1] if meaning.exact and meaning.band), None)
        self.named_band = next((m.band for m in (said[sheet], said[stem]) if m.exact and m.band), None)
        self.registers = any(meaning.exact and meaning.is_register for meaning in (*meanings, said[stem]))
        made = (text for text in (*texts, sheet, stem) if said[text].has("made"))
        self.production = next((text for text in made if not said[text].has("use", "name")), None)
        self.not_energy = next((text for text in (*titles, sheet) if _rules_out_energy(said[text], text)), None)


def _rules_out_energy(meaning: Meaning, text: str) -> bool:
    other = meaning.has("other", "produced", "price") or (meaning.has("money", "power") and not meaning.kwh)
    return other and (meaning.exact or "€" in text) and not meaning.has("use")


def _is_a_name(text: str, meaning: Meaning) -> bool:
    known = meaning.exact or (len(text) > 3 and meaning.tags and not meaning.rest)
    says_nothing = known and not meaning.has("total") and not text.isdigit()
    return not (says_nothing or re.fullmatch(r"(?i)((sheet|foglio|hoja|feuil|feuille|tabelle) ?\d*)?", text))


def _without_year(text: str) -> str:
    """So that "Rossi 2024" and "Rossi 2025" are one member."""
    return re.sub(r"(^|[\s_-]+|(?<=[a-z]{3}))20[0-4]\d([-_/](20)?\d\d)?(?=$|[\s_-])", "", text).strip(" _-")
