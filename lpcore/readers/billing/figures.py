"""A table's figures in kWh, by band."""

import numpy as np
import pandas as pd

from lpcore.community.bills import MAX_BILL_KWH
from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.options import CHOICES
from lpcore.readers.billing.plausibility import LOW_KWH
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.billing.table import Field, Table
from lpcore.readers.cells import Each, quoted
from lpcore.readers.numbers import KWH_PER_UNIT, cell_units, decimal_mark, is_missing, marks_in, parse_numbers
from lpcore.readers.questions import Question
from lpcore.words import Message

Figures = dict[Field, np.ndarray]


def settle_decimal(table: Table, elsewhere: str | None) -> str:
    """The table's decimal mark. `elsewhere` is the other tables', for when this one cannot tell."""
    columns, energy = [field.cells for field in table.energy], table.energy
    hints = [field.cells for field in table.having("ignore", "contracted_kw") if field.meaning.not_energy]
    try:
        return decimal_mark(table.body, columns, table.options.decimal, hints)
    except Question:
        marks, written = marks_in(columns), set("".join(text for f in energy for text in f.sample)) & set(".,")
        # No bill gives thousandths of a Wh, and a register that is read monthly gains more than a few kWh.
        small, grouped = ("point", "comma") if written == {"."} else ("comma", "point")
        units = {field.meaning.kwh or table.context.kwh or 1.0 for field in energy}
        days = {text: parse_span(text) for field in table.periods[:1] for text in field.top}
        monthly = len({span[:2] for span in days.values() if span}) > max(len(days) / 2, 2)
        registers = monthly and units == {1.0} and all(field.meaning.is_register for field in energy)
        gains = np.abs(np.diff([parse_numbers(column, small) for column in columns]))
        tiny = registers and (gains < LOW_KWH).mean() > 0.5
        if not marks and len(written) == 1 and (tiny or units == {KWH_PER_UNIT["wh"]}):
            table.note(Message("figures like 1.234 were read as thousands: as decimals they would be far too small"))
            return grouped
        if elsewhere and len(marks) < 2:
            return elsewhere
        raise


def _usual_unit(table: Table) -> float:
    """kWh per unit for figures that state none. A bare total follows the columns that it adds up."""
    stated = {field.meaning.kwh for field in table.energy if field.meaning.kwh}
    if table.options.unit or table.context.kwh or stated <= {1.0}:
        return KWH_PER_UNIT[table.options.unit.lower()] if table.options.unit else table.context.kwh or 1.0
    for field in table.energy:
        if field.sample and not field.meaning.kwh and (len(stated) > 1 or not field.meaning.has("total")):
            key = quoted(field.key)
            question = Message(
                "{heading} states no unit, and another column is not in kWh. What is its unit?", heading=key
            )
            raise Question(question, "unit", CHOICES["unit"], table.body.file)
    return stated.pop()


def meter_constant(table: Table) -> list[Field]:
    """The column, if any, by which registers are multiplied, as for a meter behind current transformers."""
    named = [f for f in table.having("ignore") if f.numeric and f.meaning.has("factor") and not f.chosen]
    return named[:1] if any(field.meaning.is_register for field in table.energy) else []


def in_kwh(table: Table, figures: Figures, labels: Labels) -> Figures:
    """A cell's own unit beats its row's, which beats its column's. A faulty cell is reported, and counts as 0."""
    usual, units, kwh, factor = _usual_unit(table), set(), {}, np.ones(len(labels.keep))
    for field in meter_constant(table):
        named = {"cell": Each(field.cells), "heading": quoted(field.key)}
        table.note(Message("the readings were multiplied by {heading}", heading=named["heading"]))
        mark = decimal_mark(table.body, [field.cells], table.options.decimal, [energy.cells for energy in figures])
        stated = pd.Series(parse_numbers(field.cells, mark))
        unread = ~stated.between(0, 1e6).to_numpy() & ~is_missing(field.cells) & labels.keep
        table.refuse(Message("{cell} under {heading} is not a meter's constant", **named), unread)
        # It may stand in one of a meter's rows only.
        stated = stated.where((stated > 0) & ~unread).groupby(labels.series).ffill().groupby(labels.series).bfill()
        factor = stated.fillna(1.0).to_numpy()
    for field, numbers in figures.items():
        unit, named = cell_units(field.cells), {"cell": Each(field.cells), "heading": quoted(field.key)}
        unit = np.nan_to_num(np.where(np.isnan(unit), labels.kwh, unit), nan=field.meaning.kwh or usual)
        units |= set(pd.unique(unit[labels.keep]).tolist())
        kwh[field] = np.minimum(numbers, 1e200) * unit * (factor if field.meaning.is_register else 1)
        marked = field.cells.where(field.cells.texts.str.endswith("*")) & labels.keep
        table.note(Message("a figure marked * was read like any other"), marked & ~np.isnan(numbers))
        for cause, faulty in (
            (Message("{cell} under {heading} is not a number", **named), np.isnan(numbers) & ~is_missing(field.cells)),
            (Message("{cell} under {heading} is negative, which energy used cannot be", **named), numbers < 0),
            (Message("{cell} under {heading} is impossibly large", **named), kwh[field] > MAX_BILL_KWH),
        ):
            table.refuse(cause, faulty & labels.keep)
            kwh[field][faulty] = 0.0
    if converted := [name for name in ("Wh", "MWh") if KWH_PER_UNIT[name.lower()] in units]:
        table.note(Message("figures in {units} were converted to kWh", units=converted))
    return kwh


def by_band(table: Table, kwh: Figures, labels: Labels) -> tuple[dict[str, np.ndarray], bool]:
    """The kWh of columns that share their member and period, by band word, and whether they are a register's."""
    registers = all(f.meaning.is_register or (table.context.registers and not f.meaning.has("use")) for f in kwh)
    registers = table.options.figures == "registers" if table.options.figures else registers
    if {field.opening for field in kwh} >= {True, False}:  # Each row holds its opening and its closing reading.
        opening, registers = {field.meaning.band: readings for field, readings in kwh.items() if field.opening}, False
        kwh = {f: readings - opening.get(f.meaning.band, np.nan) for f, readings in kwh.items() if f.opening is False}
        cause = Message("the closing reading is below the opening one: if the meter was changed, give the energy")
        table.refuse(cause, labels.keep & np.any([used < 0 for used in kwh.values()], axis=0))
    bands: dict[str, np.ndarray] = {}
    for field, values in kwh.items():
        if not field.meaning.band and labels.band is not None:
            bands |= {n: np.where(labels.band == n, values, bands.get(n, np.nan)) for n in pd.unique(labels.band)}
        elif (band := field.meaning.band or table.context.band or TOTAL) in bands and field.chosen:
            bands[band] = np.where(np.isnan(values), bands[band], values + np.nan_to_num(bands[band]))
        else:
            bands[band] = values
    return bands, registers
