"""A table's figures in kWh, by band."""

import numpy as np
import pandas as pd

from lpcore.community.bills import MAX_BILL_KWH
from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing.fields import Field
from lpcore.readers.billing.findings import Each
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.options import UNITS
from lpcore.readers.billing.plausibility import LOW_KWH
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.billing.table import ColumnsQuestion, Table
from lpcore.readers.cells import quoted
from lpcore.readers.numbers import KWH_PER_UNIT, cell_units, decimal_mark, is_missing, marks_in, parse_numbers
from lpcore.readers.questions import Question
from lpcore.words import Message

Figures = dict[Field, np.ndarray]


def settle_decimal(table: Table, elsewhere: str | None) -> str:
    """The table's decimal mark. `elsewhere` is the other tables', for when this one cannot tell."""
    columns = [field.cells for field in table.energy]
    hints = [field.cells for field in table.having("ignore", "contracted_kw") if field.meaning.not_energy]
    try:
        return decimal_mark(table.body, columns, table.options.decimal, hints)
    except Question:
        marks = marks_in(columns)
        if not marks and (mark := _grouping_shown(table)):
            table.note(Message("figures like 1.234 were read as thousands: as decimals they would be far too small"))
            return mark
        if elsewhere and len(marks) < 2:
            return elsewhere
        raise


def _grouping_shown(table: Table) -> str | None:
    """No bill gives thousandths of a Wh, and a register that is read monthly gains more than a few kWh."""
    points = {"." in text for field in table.energy for text in field.sample if "." in text or "," in text}
    if len(points) != 1:
        return None
    small, grouped = ("point", "comma") if points.pop() else ("comma", "point")
    units = {field.meaning.kwh or table.context.kwh or 1.0 for field in table.energy}
    if units == {KWH_PER_UNIT["wh"]}:
        return grouped
    days = {text: parse_span(text) for field in table.periods[:1] for text in field.top}
    monthly = len({span[:2] for span in days.values() if span}) > max(len(days) / 2, 2)
    if not (monthly and units == {1.0} and all(field.meaning.is_register for field in table.energy)):
        return None
    gains = np.abs(np.diff([parse_numbers(field.cells, small) for field in table.energy]))
    return grouped if (gains < LOW_KWH).mean() > 0.5 else None


def require_one_column_per_slot(table: Table) -> None:
    """Two columns may give one bill's energy only if they agree, or if the user chose both, to be added up."""
    seen: dict[object, Field] = {}
    for field in table.energy:
        other = seen.setdefault(field.slot, field)
        if other is not field and not field.chosen and (other.cells.map(str) != field.cells.map(str)).any():
            other.guess, field.guess = other.meaning.band or "energy", "ignore"
            cause = Message(
                "{first} and {second} both look like the same energy. Say what each is: "
                "two columns of energy are added up",
                first=quoted(other.key),
                second=quoted(field.key),
            )
            raise ColumnsQuestion(cause, table)


def _usual_unit(table: Table) -> float:
    """kWh per unit for figures that state none. A bare total follows the columns that it adds up."""
    if table.options.unit:
        return KWH_PER_UNIT[table.options.unit.lower()]
    stated = {field.meaning.kwh for field in table.energy if field.meaning.kwh}
    if table.context.kwh or stated <= {1.0}:
        return table.context.kwh or 1.0
    for field in table.energy:
        if field.sample and not field.meaning.kwh and (len(stated) > 1 or not field.meaning.has("total")):
            heading = quoted(field.key)
            question = Message(
                "{heading} states no unit, and another column is not in kWh. What is its unit?", heading=heading
            )
            raise Question(question, "unit", UNITS, table.body.file)
    return stated.pop()


def _constants(table: Table, field: Field, labels: Labels) -> np.ndarray:
    """What each row's readings are multiplied by. A meter's constant may stand in one of its rows only."""
    heading = quoted(field.key)
    table.note(Message("the readings were multiplied by {heading}", heading=heading))
    hints = [energy.cells for energy in table.energy]
    constant = parse_numbers(field.cells, decimal_mark(table.body, [field.cells], table.options.decimal, hints))
    unread = ~((constant >= 0) & (constant < 1e6)) & ~is_missing(field.cells) & labels.keep
    cause = Message("{cell} under {heading} is not a meter's constant", cell=Each(field.cells), heading=heading)
    table.refuse(cause, unread)
    stated = pd.Series(np.where((constant > 0) & (constant < 1e6), constant, np.nan))
    return stated.groupby(labels.series).ffill().groupby(labels.series).bfill().fillna(1.0).to_numpy()


def _refuse_faulty(table: Table, field: Field, numbers: np.ndarray, kwh: np.ndarray, keep: np.ndarray) -> np.ndarray:
    """Report the cells that cannot be energy used, and return where they are."""
    named = {"cell": Each(field.cells), "heading": quoted(field.key)}
    unread, negative, large = np.isnan(numbers) & ~is_missing(field.cells), numbers < 0, kwh > MAX_BILL_KWH
    table.refuse(Message("{cell} under {heading} is not a number", **named), unread & keep)
    table.refuse(Message("{cell} under {heading} is negative, which energy used cannot be", **named), negative & keep)
    table.refuse(Message("{cell} under {heading} is impossibly large", **named), large & keep)
    return unread | negative | large


def in_kwh(table: Table, figures: Figures, labels: Labels) -> Figures:
    """A cell's own unit beats its row's, which beats its column's. A faulty cell is reported, and counts as 0."""
    usual, units, kwh = _usual_unit(table), set(), {}
    factor = _constants(table, table.constant, labels) if table.constant else 1.0
    for field, numbers in figures.items():
        unit = cell_units(field.cells)
        for stated in (labels.kwh, field.meaning.kwh or usual):
            unit = np.where(np.isnan(unit), stated, unit)
        units |= set(pd.unique(unit[labels.keep]).tolist())
        kwh[field] = np.minimum(numbers, 1e200) * unit * (factor if field.meaning.is_register else 1)
        marked = field.cells.where(field.cells.texts.str.endswith("*")) & labels.keep
        table.note(Message("a figure marked * was read like any other"), marked & ~np.isnan(numbers))
        kwh[field][_refuse_faulty(table, field, numbers, kwh[field], labels.keep)] = 0.0
    if converted := [name for name in ("Wh", "MWh") if KWH_PER_UNIT[name.lower()] in units]:
        table.note(Message("figures in {units} were converted to kWh", units=converted))
    return kwh


def _are_pairs(fields: list[Field]) -> bool:
    """Whether each row holds both its opening and its closing reading."""
    return {field.opening for field in fields} >= {True, False}


def are_registers(table: Table, fields: list[Field]) -> bool:
    """Whether the energy is the difference from one row to the next."""
    if _are_pairs(fields):
        return False
    if table.options.figures:
        return table.options.figures == "registers"
    return all(f.meaning.is_register or (table.context.registers and not f.meaning.has("use")) for f in fields)


def by_band(table: Table, kwh: Figures, labels: Labels) -> dict[str, np.ndarray]:
    """The kWh of columns that share their member and period, by band word."""
    if _are_pairs(list(kwh)):
        opening = {field.meaning.band: readings for field, readings in kwh.items() if field.opening}
        kwh = {f: readings - opening.get(f.meaning.band, np.nan) for f, readings in kwh.items() if f.opening is False}
        cause = Message(
            "the closing reading is below the opening one: if the meter was changed, give the energy instead"
        )
        table.refuse(cause, labels.keep & np.any([used < 0 for used in kwh.values()], axis=0))
    bands: dict[str, np.ndarray] = {}
    for field, values in kwh.items():
        if field.meaning.band or labels.band is None:
            band = field.meaning.band or table.context.band or TOTAL
            if field.chosen and band in bands:
                values = np.where(np.isnan(values), bands[band], values + np.nan_to_num(bands[band]))
            bands[band] = values
        else:
            for name in pd.unique(labels.band):
                bands[name] = np.where(labels.band == name, values, bands.get(name, np.nan))
    return bands
