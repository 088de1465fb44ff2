"""What each column of a table is for, from its heading and its cells."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.members import CATEGORIES, SUPPLY_POINT, kind_of_category
from lpcore.community.tariffs import TOTAL
from lpcore.errors import InputError
from lpcore.readers.billing.blocks import Block
from lpcore.readers.billing.energy_columns import find_energy
from lpcore.readers.billing.fields import PERIOD_ROLES, Field, fields_of, having, share
from lpcore.readers.billing.kinds import category_of, is_specific, kind_of, status_of
from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.options import ROLES, Options
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.billing.words import COLUMNS, pattern_of, tariff_named
from lpcore.readers.cells import Column, fold, quoted
from lpcore.words import Message

_FIRST_AND_LAST_NAME = ({"nom", "prenom"}, {"name", "vorname"})
_MOST_BANDS = 6


def assign_roles(block: Block, options: Options, lexicon: Lexicon) -> list[Field]:
    """The block's fields, each with its role."""
    fields = fields_of(block, lexicon)
    for field in fields:
        _apply_choice(field, options, lexicon)
        field.role = field.role if field.chosen else _label_role(field, lexicon)
    _settle_periods(fields)
    _join_days(fields)
    for field in having(fields, ""):
        # Beside months, "daily use" is a mean. Beside days it is the energy.
        if field.meaning.has("daily") and any(dates.daily for dates in having(fields, *PERIOD_ROLES)):
            field.meaning = replace(field.meaning, tags=field.meaning.tags - {"daily"})
    if _names_run_across(fields):
        for field in fields:
            if _could_be_a_name(field):
                field.role, field.meaning = "", replace(field.meaning, span=None, rest=fold(field.key))
    _settle_members(fields)
    if not having(fields, "member", "id"):
        _guess_member(fields)
    find_energy(fields, lexicon)
    _find_status(fields)
    for role in ("year", "category", "status", "tariff", "region", "contracted_kw", "estimated"):
        _keep_one(having(fields, role))
    for field in having(fields, ""):
        field.role = "ignore"
    return fields


def _apply_choice(field: Field, options: Options, lexicon: Lexicon) -> None:
    """Follow what the user said of the column, and of its rows by keys like "Direction>Out"."""
    for name, choice in options.columns.items():
        heading, _, label = (name, "", "") if field.is_called(name) else name.partition(">")
        if not field.is_called(heading):
            continue
        band = None if choice in ROLES else TOTAL if choice == TOTAL else lexicon(choice).band
        if choice not in ROLES and not band:
            raise InputError(
                Message(
                    "a column can be a band, total, {roles}, but not {choice}",
                    roles=", ".join(ROLES),
                    choice=quoted(choice),
                )
            )
        own, field.chosen = field.meaning, True
        if label:
            field.labels[fold(label)] = band or choice
            field.role = field.role or "ignore"
        elif choice == "member_use":
            field.meaning = replace(own, tags=frozenset(), span=None, rest=own.rest or fold(field.key))
        elif band or choice == "energy":
            tags = own.tags & {"register", "cumulative", "start", "end"} | {"energy"}
            field.role, field.meaning = "energy", Meaning(tags, band or own.band, own.kwh, own.span)
        else:
            field.role = choice
    if not set(field.labels.values()) <= set(ROLES):
        field.role = "band"


def _label_role(field: Field, lexicon: Lexicon) -> str:
    """The role of a column that holds no energy, by the first rule that fits. "" leaves it open."""
    heading, exact, has = field.meaning, field.meaning.exact, field.meaning.has
    if not field.sample:
        return "member" if heading.is_label and has("name") and not has("category") else ""
    tariffs = _is_headed(field, "tariff")
    other_power = heading.band or heading.kwh or has("use", "price", "amount", "currency", "other", "made", "sent")
    dates = not heading.kwh and (has("date") or (has("month") and has("invoice") and not has("total")))
    figures = field.numeric and (heading.is_energy or heading.not_energy or heading.span) and not dates
    names = has("name", "surname", "supply") and not has("category", "aside", "date", "month", "band")
    by_heading = [
        ("tariff", tariffs and not heading.not_energy and any(map(tariff_named, field.sample))),  # Peaje: 2.0TD
        ("contracted_kw", has("power", "kw") and not other_power),  # Potenza, but not Quota potenza
        ("", figures),  # Consumo, Importo or Gennaio, among which `find_energy` chooses
        ("estimated", exact and has("estimated") and len(field.sample) <= 4),  # Stimato: sì
        ("region", has("region")),
        ("band", names and _names_quantities(field, lexicon, codes_only=True)),  # A pivot's Socio: Rossi, F1, F2
        ("id", names and has("supply", "code")),  # POD, Codice cliente
        ("member", names and (exact or not field.numeric)),  # Socio, Nome del negozio
        ("ignore", has("history") and has("date", "year", "start", "end")),  # Data di nascita
    ]
    if (role := _first(by_heading)) is not None:
        return role
    by_cells = [
        ("band", (exact and has("band")) or _names_quantities(field, lexicon)),  # Fascia, or cells like Prelievo
        ("category", has("category") and not has("register", "aside", "invoice", "band")),  # Not Tipo lettura
        ("category", tariffs and all(map(category_of, field.sample))),  # Tariffa: domestico
        ("id", exact and has("code") and not has("aside", "invoice", "other")),  # Not Numero fattura
        ("ignore", exact and has("aside")),  # Fornitore, Season
    ]
    return _period_role(field, lexicon) or _first(by_cells) or ""


def _first(rules: Sequence[tuple[str, object]]) -> str | None:
    return next((role for role, fits in rules if fits), None)


def _is_headed(field: Field, role: str) -> bool:
    return any(map(pattern_of(COLUMNS[role]).fullmatch, fold(field.key).split()))


def _find_status(fields: list[Field]) -> None:
    """A column of statuses is headed so, or is a second column of types. "Stato: pagata" is none."""
    typed = having(fields, "category")
    for field in having(fields, "", "ignore", "category"):
        if field.chosen or field.numeric or share([status_of(text) for text in field.sample]) <= 0.5:
            continue
        second = field in typed and len(having(fields, "category")) > 1 and not any(map(is_specific, field.sample))
        second &= any(status_of(text) not in (None, "business") for text in field.sample)
        if second or (_is_headed(field, "status") and typed != [field]):
            field.role = "status"


def _names_quantities(field: Field, lexicon: Lexicon, codes_only: bool = False) -> bool:
    """Whether its cells say what each row holds: a band, a unit, or withdrawal against injection."""
    cells = [] if field.numeric else [lexicon(text) for text in field.top]
    if codes_only:
        return share([cell.exact and cell.band in ("F1", "F2", "F3") for cell in cells]) > 0.5 and not all(
            cell.band for cell in cells
        )
    known = [cell for cell in cells if cell.exact and not cell.span and (cell.is_value or cell.not_energy)]
    return len(known) >= 0.5 * len(cells) and any(cell.is_energy or cell.has("made", "sent") for cell in known)


def _period_role(field: Field, lexicon: Lexicon) -> str:
    heading = field.meaning
    named = heading.has("month", "date", "start", "end", "year")
    if field.numeric and not named:
        return ""
    spans = [parse_span(text) or lexicon(text).span for text in field.sample]
    years = all(not s or s.is_year for s in spans) or all(re.fullmatch("[12][0-9]", text) for text in field.sample)
    years |= share([re.fullmatch(r"(?i)2\W?0\d\d(e.*)?", text) for text in field.sample]) >= 0.5
    if heading.has("year") and not heading.has("month") and years:
        return "year"
    if share(spans) >= 0.5 or (heading.is_label and share([parse_span(f"{t} 2024") for t in field.sample]) > 0.9):
        edges = [role for role in ("start", "end") if heading.has(role)]
        return edges[0] if len(edges) == 1 else "month"
    bands = share([lexicon(text).band for text in field.sample]) >= 0.5
    return "month" if heading.is_label and heading.has("month") and not bands else ""


def _keep_one(fields: list[Field]) -> None:
    """Of several columns in one role, the chosen one stays, or else the best named."""

    def rank(field: Field) -> tuple[int, ...]:
        # Of "category" and "kind", the one that says more.
        named = {kind_of(text) for text in field.sample} - {None} if field.role == "category" else set()
        known = len(named) + len(named - set(map(kind_of_category, CATEGORIES)))
        heading, own = field.meaning, fold(field.key) == "kind"
        return field.chosen, known, own, not heading.has("invoice"), heading.has("month", "category"), heading.exact

    for field in sorted(fields, key=rank, reverse=True)[1:]:
        field.role = "ignore"


def _settle_periods(fields: list[Field]) -> None:
    """A first and a last day beat a month, which beats a lone date."""
    days = [
        field
        for field in having(fields, "month")
        if not (field.chosen or field.meaning.has("invoice", "register"))
        and all(
            (s := parse_span(text) or parse_span(text, "mdy")) and s.first and not s.last for text in field.sample[:3]
        )
    ]
    if len(days) == 2 and not having(fields, "start", "end") and days[0].meaning.tags >= days[1].meaning.tags:
        days[0].role, days[1].role = "start", "end"
    energy = [field.meaning for field in fields if field.numeric and field.meaning.is_energy and not field.role]
    read_on = [field for field in having(fields, "month") if field.meaning.has("register")]
    if read_on and all(heading.is_register for heading in energy):
        # Registers need the day on which they were read, not the month that they are billed in.
        for field in having(fields, "month"):
            field.role = "month" if field.chosen or field is read_on[0] else "ignore"
    for role in PERIOD_ROLES:
        _keep_one(having(fields, role))
    month, edges = having(fields, "month"), having(fields, "start", "end")
    if month and edges:
        by_edges = len(edges) == 2 and all(share(list(~edge.cells.blank[:200])) > 0.5 for edge in edges)
        # The dates of a contract or an offer are not those of its bills.
        by_edges &= any(e.meaning.exact and not e.meaning.has("aside") for e in edges) or not month[0].meaning.is_label
        for field in month if by_edges and not month[0].chosen else edges:
            field.role = "ignore"


def _join_days(fields: list[Field]) -> None:
    """Columns for the day, month and year make one of dates."""
    days = [
        f for f in having(fields, "") if f.meaning.band == "Day" and all(re.fullmatch(r"\d\d?", t) for t in f.sample)
    ]
    parts = [*days, *having(fields, "month"), *having(fields, "year")]
    if len(days) == 1 and len(parts) == 3 and all(field.meaning.band != "Night" for field in fields):
        cells = zip(*(part.cells.map(str) for part in parts[::-1]), strict=True)
        parts[0].role, parts[1].cells = "ignore", Column.of([" ".join(date).strip() for date in cells])


def _could_be_a_name(field: Field) -> bool:
    heading = field.meaning
    measures = heading.exact and (heading.is_energy or heading.not_energy or heading.has("total", "value", "unit"))
    return (
        field.numeric and bool(field.levels) and not (field.chosen or measures or field.role in (*PERIOD_ROLES, "year"))
    )


def _names_run_across(fields: list[Field]) -> bool:
    """Months down the side and figures under no heading of energy: then even "A", "Comune" or "2001" is a member."""
    dated, names = having(fields, *PERIOD_ROLES), list(filter(_could_be_a_name, fields))
    if not dated or len(names) < 2 or fields.index(names[0]) < fields.index(dated[0]):
        return False
    by_row = any(field not in names for field in having(fields, "member", "id", "energy"))
    headed = any(field.numeric and field.meaning.exact and field.meaning.is_energy for field in fields)
    return not (by_row or headed or all(field.meaning.span for field in names))


def _holds_categories(field: Field) -> bool:
    plain = (re.fullmatch(r"(non? |altri )?[a-z]+", fold(text)) and category_of(text) for text in field.sample)
    return bool(field.sample) and not field.chosen and all(plain)


def _settle_members(fields: list[Field]) -> None:
    """One name, perhaps in two parts, and one code that tells a member's meters apart."""
    if any(not _holds_categories(field) for field in having(fields, "member", "id")):
        for field in filter(_holds_categories, having(fields, "", "member")):
            # The only column of names stays that, even if all are called Chiesa or Forno.
            if having(fields, "member") != [field] or any(kind_of(t) in ("home", "business") for t in field.sample):
                field.role = "category"
    names = sorted(having(fields, "member"), key=lambda f: (not f.chosen, not f.sample, not f.meaning.exact))
    parts = any(f.meaning.has("surname") for f in names) or {fold(f.key) for f in names} in _FIRST_AND_LAST_NAME
    for field in names[1:]:
        field.role = "member" if parts or field.chosen else "id"
    ids = sorted(having(fields, "id"), key=lambda f: (not f.chosen, not f.meaning.has("supply"), _counts_rows(f)))
    dated = having(fields, *PERIOD_ROLES)
    others_tell = bool(dated) and (bool(names) or _counts_rows(dated[0]))
    for place, field in enumerate(ids):
        if place or (others_tell and _counts_rows(field) and not (field.chosen or field.meaning.has("supply", "name"))):
            field.role = "ignore"


def _counts_rows(field: Field) -> bool:
    """Different in nearly each row, like a row number or an invoice number."""
    return len(field.cells.texts) > max(0.6 * len(field.cells), 3)


def _guess_member(fields: list[Field]) -> None:
    """Under a heading that names no member, a column does so only if it tells apart the rows of one period.

    Those rows may as well be bands, or use and export, so it stays a guess unless it plainly holds names.
    """
    dated, keys = having(fields, *PERIOD_ROLES), having(fields, *PERIOD_ROLES, "year", "band")
    figures = [at for at, f in enumerate(fields) if f.role in ("", "energy") and f.numeric and f.meaning.is_value]
    for field in [*having(fields, ""), *having(fields, "ignore")]:
        leads = not field.role and fields.index(field) < min(figures, default=0 if field.numeric else len(fields))
        if field.chosen or not field.sample or field.meaning.is_value:
            continue
        if not (leads and not field.meaning.not_energy if field.numeric else leads or dated):
            continue
        points = all(re.fullmatch(SUPPLY_POINT, text) for text in field.sample)
        corner = leads and not field.levels and not field.numeric
        if points or (corner and not dated) or _tells_apart(field, keys):
            # The rows are no bands or directions if the headings give those, or if they are too many.
            headed = any(fields[at].meaning.band for at in figures)
            many = leads and not field.numeric and (headed or len(field.sample) > _MOST_BANDS)
            field.role, field.guess = "member", "" if points or corner or many else "member"
            return


def _tells_apart(field: Field, keys: list[Field]) -> bool:
    """Whether rows that agree in the keys differ in this column."""
    rows = pd.DataFrame({at: column.cells.codes for at, column in enumerate([field, *keys])})
    if not keys:
        return len(field.sample) > 1
    rows = rows[~np.all([key.cells.blank for key in keys], axis=0)].drop_duplicates()
    return bool(rows.duplicated(rows.columns[1:]).any())
