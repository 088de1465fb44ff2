"""What each column of a table is for, from its heading and its cells."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.members import CATEGORIES, SUPPLY_POINT, kind_of_category
from lpcore.community.tariffs import TOTAL
from lpcore.errors import InputError
from lpcore.readers.billing.energy_columns import find_energy
from lpcore.readers.billing.kinds import category_of, is_specific, kind_of, status_of
from lpcore.readers.billing.meaning import Lexicon, Meaning, tariff_named
from lpcore.readers.billing.options import ROLES
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.billing.table import MOST_BANDS, PERIOD_ROLES, Field, Table, share
from lpcore.readers.cells import Column, fold, quoted
from lpcore.readers.words import WORDS, pattern_of
from lpcore.words import Message

_FIRST_AND_LAST_NAME = ({"nom", "prenom"}, {"name", "vorname"})


def assign_roles(table: Table) -> Table:
    """Give each field its role."""
    for field in table.fields:
        for name, choice in table.options.columns.items():
            if field.is_called(name) or field.is_called(name.partition(">")[0]):
                _follow(field, choice, "" if field.is_called(name) else name.partition(">")[2], table.lexicon)
        field.role = field.role if field.chosen else _label_role(field, table.lexicon)
    _settle_periods(table)
    _free_names_across(table)
    _settle_members(table)
    if not table.having("member") and all(field.top[:3] == ["1", "2", "3"] for field in table.having("id")):
        _guess_member(table)
    find_energy(table)
    _find_status(table)
    _keep_one(table, "year", "category", "status", "tariff", "region", "contracted_kw", "estimated")
    for field in table.having(""):
        field.role = "ignore"
    return table


def _follow(field: Field, choice: str, label: str, lexicon: Lexicon) -> None:
    """What the user said of the column, or of its rows with this `label`."""
    band = None if choice in ROLES else TOTAL if choice == TOTAL else lexicon[choice].band
    if choice not in ROLES and not band:
        named = {"roles": ", ".join(ROLES), "choice": quoted(choice)}
        raise InputError(Message("a column can be a band, total, {roles}, but not {choice}", **named))
    own, field.chosen = field.meaning, True
    if label:
        field.labels[fold(label)], field.role = band or choice, field.role or "ignore"
    elif choice == "member_use":
        field.meaning = replace(own, tags=frozenset(), span=None, rest=own.rest or fold(field.key))
    elif band or choice == "energy":
        tags = own.tags & {"register", "cumulative", "start", "end"} | {"energy"}
        field.role, field.meaning = "energy", Meaning(tags, band or own.band, own.kwh, own.span)
    else:
        field.role = choice
    field.role = field.role if set(field.labels.values()) <= set(ROLES) else "band"


def _label_role(field: Field, lexicon: Lexicon) -> str:
    """The role of a column that holds no energy, by the first rule that fits. "" leaves it open."""
    heading, exact, has = field.meaning, field.meaning.exact, field.meaning.has
    if not field.sample:
        return "member" if heading.is_label and has("name") and not has("category") else ""
    tariffs, cells = _is_headed(field, "tariff"), [] if field.numeric else [lexicon[text] for text in field.top]
    other_power = heading.band or heading.kwh or has("use", "money", "other", "produced")
    dates = not heading.kwh and (has("date") or (has("month") and has("invoice") and not has("total")))
    figures = field.numeric and (heading.is_energy or heading.not_energy or heading.span) and not dates
    names = has("name", "surname", "supply") and not has("category", "aside", "date", "month", "band")
    pivot = share([c.exact and c.band in ("F1", "F2", "F3") for c in cells]) > 0.5 and not all(c.band for c in cells)
    known = [cell for cell in cells if cell.exact and not cell.span and (cell.is_value or cell.not_energy)]
    quantities = len(known) >= 0.5 * len(cells) and any(cell.is_energy or cell.has("produced") for cell in known)
    rules = [
        ("tariff", tariffs and not heading.not_energy and any(map(tariff_named, field.sample))),  # Peaje: 2.0TD
        ("contracted_kw", has("power", "kw") and not other_power),  # Potenza, but not Quota potenza
        ("", figures),  # Consumo, Importo or Gennaio, among which `find_energy` chooses
        ("estimated", exact and has("estimated") and len(field.sample) <= 4),  # Stimato: sì
        ("region", has("region")),
        ("band", names and pivot),  # Socio: Rossi, F1, F2
        ("id", names and has("supply", "code")),  # POD, Codice cliente
        ("member", names and (exact or not field.numeric)),  # Socio, Nome del negozio
        ("ignore", has("history") and has("date", "year", "start", "end")),  # Data di nascita
        (period := "" if figures or (names and exact) else _period_role(field, lexicon), period),
        ("band", (exact and has("band")) or quantities),  # Fascia, or cells like Prelievo
        ("category", has("category") and not has("register", "aside", "invoice", "band")),  # Not Tipo lettura
        ("category", tariffs and all(map(category_of, field.sample))),  # Tariffa: domestico
        ("id", exact and has("code") and not has("aside", "invoice", "other")),  # Not Numero fattura
        ("ignore", exact and has("aside")),  # Fornitore, Season
    ]
    return next((role for role, fits in rules if fits), "")


def _is_headed(field: Field, role: str) -> bool:
    return any(map(pattern_of(WORDS["columns"][role]).fullmatch, fold(field.key).split()))


def _period_role(field: Field, lexicon: Lexicon) -> str:
    heading, sample = field.meaning, field.sample
    if field.numeric and not heading.has("month", "date", "start", "end", "year"):
        return ""
    spans = [parse_span(text) or lexicon[text].span for text in sample]
    years = {s.is_year for s in spans if s} == {True} or all(re.fullmatch("[12][0-9]", text) for text in sample)
    years |= share([re.fullmatch(r"(?i)2\W?0\d\d(e.*)?", text) for text in sample]) >= 0.5
    if heading.has("year") and not heading.has("month", "total") and years:
        return "year"
    if share(spans) >= 0.5 or (heading.is_label and share([parse_span(f"{text} 2024") for text in sample]) > 0.9):
        return "month" if heading.has("start") == heading.has("end") else "start" if heading.has("start") else "end"
    bands = share([lexicon[text].band for text in sample]) >= 0.5
    return "month" if heading.is_label and heading.has("month") and not bands else ""


def _find_status(table: Table) -> None:
    """A column of statuses is headed so, or is a second column of types. "Stato: pagata" is none."""
    typed = table.having("category")
    for field in (field for field in table.having("", "ignore", "category") if not (field.chosen or field.numeric)):
        if share(statuses := list(map(status_of, field.sample))) > 0.5:
            second = field in typed and len(table.having("category")) > 1 and not any(map(is_specific, field.sample))
            if (second and set(statuses) - {None, "business"}) or (_is_headed(field, "status") and typed != [field]):
                field.role = "status"


def _keep_one(table: Table, *roles: str) -> None:
    """Of several columns in one role, the chosen one stays, or else the one that says most, or the best named."""

    def rank(field: Field) -> tuple[int, ...]:
        named = {kind_of(text) for text in field.sample} - {None} if field.role == "category" else set()
        known, said = len(named) + len(named - set(map(kind_of_category, CATEGORIES))), field.meaning
        heading = fold(field.key) == "kind", not said.has("invoice"), said.has("month", "category"), said.exact
        return field.chosen, known, *heading

    for rivals in (rivals for rivals in map(table.having, roles) if len(rivals) > 1):
        for field in sorted(rivals, key=rank, reverse=True)[1:]:
            field.role = "ignore"


def _settle_periods(table: Table) -> None:
    """A first and a last day beat a month, which beats a lone date."""

    def holds_days(field: Field) -> bool:
        spans = [parse_span(text) or parse_span(text, "mdy") for text in field.sample[:3]]
        plain = not (field.chosen or field.meaning.has("invoice", "register"))
        return plain and all(span and span.first and not span.last for span in spans)

    days = list(filter(holds_days, table.having("month")))
    if len(days) == 2 and not table.having("start", "end") and days[0].meaning.tags >= days[1].meaning.tags:
        days[0].role, days[1].role = "start", "end"
    read_on = [field for field in table.having("month") if field.meaning.has("register")]
    if read_on and all(f.meaning.is_register for f in table.having("") if f.numeric and f.meaning.is_energy):
        for field in table.having("month"):  # Registers need the day on which they were read, not the month billed.
            field.role = "month" if field.chosen or field is read_on[0] else "ignore"
    _keep_one(table, *PERIOD_ROLES)
    if (month := table.having("month")) and (edges := table.having("start", "end")):
        by_edges = len(edges) == 2 and all(edge.cells.blank[:200].mean() < 0.5 for edge in edges)
        # The dates of a contract or an offer are not those of its bills.
        by_edges &= any(e.meaning.exact and not e.meaning.has("aside") for e in edges) or not month[0].meaning.is_label
        for field in month if by_edges and not month[0].chosen else edges:
            field.role = "ignore"
    days = [f for f in table.having("") if f.meaning.band == "Day" and all(re.fullmatch(r"\d\d?", t) for t in f.sample)]
    parts = [*table.having("year"), *table.having("month"), *days]
    if len(days) == 1 and len(parts) == 3 and all(field.meaning.band != "Night" for field in table.fields):
        dates = Column.joined([part.cells for part in parts])  # The year, month and day make one date.
        parts[2].role, table.fields[table.fields.index(parts[1])] = "ignore", replace(parts[1], cells=dates)
    for field in table.having(""):
        if field.meaning.has("daily") and any(dates.daily for dates in table.periods):  # Beside months it is a mean.
            field.meaning = replace(field.meaning, tags=field.meaning.tags - {"daily"})


def _free_names_across(table: Table) -> None:
    """Months down the side and figures under no heading of energy: then even "A", "Comune" or "2001" is a member."""

    fields, dated = table.fields, table.periods[:1]
    quantities = [f for f in fields if f.numeric and f.meaning.exact and (f.meaning.is_energy or f.meaning.not_energy)]
    quantities += [f for f in fields if f.chosen or (f.meaning.exact and f.meaning.has("total", "value", "unit"))]
    taken = {*quantities, *table.having(*PERIOD_ROLES, "year")}
    names = [field for field in fields if field.numeric and field.levels and field not in taken]
    if not dated or len(names) < 2 or fields.index(names[0]) < fields.index(dated[0]):
        return
    by_row = set(table.having("member", "id", "energy")) - set(names) or any(f.meaning.is_energy for f in quantities)
    # Beside months, 1, 2 and 3 number flats.
    months = not any(table.lexicon[text].span for text in dated[0].top if text.isdigit() and len(text) == 4)
    flats = months and all(re.fullmatch(r"\d\d?", field.key) for field in names)
    for field in [] if by_row or (all(field.meaning.span for field in names) and not flats) else names:
        field.role, field.meaning = "", replace(field.meaning, span=None, rest=fold(field.key))


def _settle_members(table: Table) -> None:
    """One name, perhaps in two parts, and one code that tells a member's meters apart."""

    def holds_categories(field: Field) -> bool:
        plain = (re.fullmatch(r"(non? |altri )?[a-z]+", fold(text)) and category_of(text) for text in field.sample)
        return bool(field.sample) and not field.chosen and all(plain)

    def counts_rows(field: Field) -> bool:
        """Different in nearly each row, like a row number or an invoice number."""
        return len(field.cells.texts) > max(0.6 * len(field.cells), 3)

    if not all(map(holds_categories, table.having("member", "id"))):
        for field in filter(holds_categories, table.having("", "member")):
            # The only column of names stays that, even if all are called Chiesa or Forno.
            if table.having("member") != [field] or any(kind_of(t) in ("home", "business") for t in field.sample):
                field.role = "category"
    names = sorted(table.having("member"), key=lambda f: (not f.chosen, not f.sample, not f.meaning.exact))
    parts = any(f.meaning.has("surname") for f in names) or {fold(f.key) for f in names} in _FIRST_AND_LAST_NAME
    for field in names[1:]:
        field.role = "member" if parts or field.chosen else "id"
    ids = sorted(table.having("id"), key=lambda f: (not f.chosen, not f.meaning.has("supply"), counts_rows(f)))
    others_tell = table.periods and (names or counts_rows(table.periods[0]))
    for place, field in enumerate(ids):
        if place or (others_tell and counts_rows(field) and not (field.chosen or field.meaning.has("supply", "name"))):
            field.role = "ignore"


def _guess_member(table: Table) -> None:
    """Under a heading that names no member, a column does so only if it tells apart the rows of one period.

    Those rows may as well be bands, or use and export, so it stays a guess unless it plainly holds names.
    """
    fields, dated, keys = table.fields, table.periods, [f.cells for f in table.having(*PERIOD_ROLES, "year", "band")]
    figures = [at for at, f in enumerate(fields) if f.role in ("", "energy") and f.numeric and f.meaning.is_value]
    free = [field for field in table.having("") + table.having("ignore") if field.sample and not field.chosen]
    for field in (field for field in free if not field.meaning.is_value):
        leads = not field.role and fields.index(field) < min(figures, default=0 if field.numeric else len(fields))
        if leads and not field.meaning.not_energy if field.numeric else leads or dated:
            rows = pd.DataFrame({at: column.codes for at, column in enumerate([field.cells, *keys])})
            rows = rows[~np.all([key.blank for key in keys], axis=0)].drop_duplicates() if keys else rows
            tells_apart = rows.duplicated(rows.columns[1:]).any() if keys else len(field.sample) > 1
            points = all(re.fullmatch(SUPPLY_POINT, text) for text in field.sample)
            corner = leads and not field.levels and not field.numeric
            if points or (corner and not dated) or tells_apart:
                # The rows are no bands or directions if the headings give those, or if they are too many.
                banded = not field.numeric and any(fields[at].meaning.band for at in figures)
                many = banded or len(field.sample) > MOST_BANDS
                field.role, field.guess = "member", "" if points or corner or (leads and many) else "member"
                return
