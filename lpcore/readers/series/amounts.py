"""What a file's numbers are: their unit, and whether they are a running total."""

import re

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.numbers import KWH_PER_UNIT, cell_units
from lpcore.readers.series import words
from lpcore.readers.series.intervals import Intervals, commonest
from lpcore.readers.series.options import CHOICES, Options, ask
from lpcore.readers.series.roles import Roles
from lpcore.readers.series.stamps import DAY, HOUR
from lpcore.readers.series.table import Table
from lpcore.readers.series.title import unit_in_title
from lpcore.words import Message

_KILO = KWH_PER_UNIT | {unit.removesuffix("h"): -kwh for unit, kwh in KWH_PER_UNIT.items()}
"""Each unit as one number: kWh per unit of energy or, with a minus sign, kW per unit of power."""
_PLAUSIBLE_KWH = 30.0


def units_by_row(
    table: Table, roles: Roles, position: int, values: np.ndarray, options: Options, notes: list[Problem]
) -> tuple[np.ndarray, np.ndarray]:
    """kWh or kW per unit, and whether it is a power. An answer settles only what the file does not say."""
    name, kilo = table.names[position], _stated_in_rows(table, position, roles)
    if unit := words.unit_in(name) or unit_in_title(table):
        usual = _KILO[unit]
    elif np.isfinite(kilo).any():
        usual = commonest(kilo[np.isfinite(kilo)])
    elif table.export.unit and not options.unit:
        usual = _KILO[table.export.unit]
    else:
        usual = _KILO[_unstated_unit(table, name, values, options, notes)]
    kilo = np.nan_to_num(kilo, nan=usual)
    return np.abs(kilo), kilo < 0


def _stated_in_rows(table: Table, position: int, roles: Roles) -> np.ndarray:
    """The unit in each row's own cell, its label or a column of units, as in `_KILO`, and else NaN."""
    kilo = cell_units(table.body.columns[position])
    texts = [(table.names[at], table.body.columns[at]) for at in roles.texts]
    for name, column in [*texts, *[("", roles.label)] * (roles.label is not None)]:
        if column is None or len(column.texts) > 50:
            continue
        # A lone W can be a status too: German exports mark true values so.
        stated = any(
            words.unit_in(text) and text.lower() != "w" and not re.search(r"\d ?k?w", text.lower())
            for text in column.distinct
        )
        if words.has(name, words.UNIT) or (
            stated and not words.has(name, words.ANY_MEMBER | words.ASIDE | words.POWER)
        ):
            kilo = np.where(np.isnan(kilo), column.map(lambda text: _KILO.get(words.unit_in(text) or ""), float), kilo)
    return kilo


def _unstated_unit(table: Table, name: str, values: np.ndarray, options: Options, notes: list[Problem]) -> str:
    body = table.body
    if options.unit:
        answer = CHOICES["unit"][options.unit]
        notes.append(body.problem(Message("no unit is named, so the answer holds: {answer}", answer=answer)))
        return options.unit
    used = values[values > 0]
    large = len(used) and np.median(used) >= _PLAUSIBLE_KWH and not words.has(name, words.REGISTER)
    if large or words.has(name, words.POWER) or any(words.has(" ".join(row), words.POWER) for row in table.title[-1:]):
        question = Message("Which unit are the values in? The answer holds for every file that names none.")
        raise ask(question, "unit", body.file, body.rows[0])
    notes.append(Problem(Message("no unit is named: values were read as kWh in each interval"), body.file))
    return "kwh"


def is_running_total(stamped: Intervals, header: str, file: str, answer: str | None) -> bool | None:
    """Values that hardly ever fall are one if the header says so, or they dwarf their own steps.

    None if they never change, as in an empty house, and nothing tells.
    """
    values = stamped.kwh[np.isfinite(stamped.kwh)]
    steps = np.diff(values)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if falls > rises / 3:
        return False
    if answer:
        return answer == "cumulative"
    said = words.has(header, words.REGISTER)
    if _resets_daily(stamped) and (steps == 0)[values[1:] > 0].mean() > 0.15:
        return True  # A day's yield so far stands still all evening.
    if not rises:
        return True if said and values[0] >= _PLAUSIBLE_KWH else None
    if said or (rises >= 3 and np.median(values) > 200 * np.median(steps[steps > 0])):
        return True
    if (rises >= 20 and falls <= rises / 30) or (rises >= 10 and not falls) or _resets_daily(stamped):
        raise ask(Message("The values keep rising. Are they a running total?"), "values", file, stamped.row[0])
    return False


def _resets_daily(stamped: Intervals) -> bool:
    """Whether the values rise through each day, and fall only once, to next to nothing."""
    known = stamped.take(np.isfinite(stamped.kwh))
    falls = np.flatnonzero(np.diff(known.kwh) < 0)
    if len(falls) < max(1, np.ptp(known.start) // DAY / 2) or (np.diff(known.kwh) > 0).sum() < 6 * len(falls):
        return False
    return bool(
        (np.diff(known.start[falls]) > DAY / 2).all()
        and np.median(known.kwh[falls + 1] / np.maximum(known.kwh[falls], 1e-9)) < 0.2
    )


def differences(totals: Intervals, file: str, notes: list[Problem]) -> Intervals:
    """What a register gained from each reading to the next. Across a long gap or a reset, that is not known."""
    totals = totals.take(np.isfinite(totals.kwh))
    totals = totals.take(np.append(True, (np.diff(totals.start) != 0) | (np.diff(totals.kwh) != 0)))
    kwh, seconds = np.diff(totals.kwh).round(9), np.diff(totals.start)
    if (seconds == 0).any():
        raise InputError(
            Message("there are two different totals for this time"), file, int(totals.row[np.argmin(seconds) + 1])
        )
    if (fell := kwh < 0).any() and _resets_daily(totals):
        # The new day's first value is its own gain. A zero hides the old day's last gain, unless that had ended.
        hidden = (totals.kwh[1:] == 0) & (np.roll(kwh, 1) > 0)
        kwh, fell = np.where(fell, totals.kwh[1:], kwh), fell & hidden
    elif fell.any():
        cause = Message("the running total falls here, as after a new meter: that hour was left out")
        notes.append(Problem(cause, file, int(totals.row[np.argmax(fell) + 1])))
        # After a false zero the total springs back, which is no use of energy either.
        last_fall = pd.Series(np.where(fell, -kwh, np.nan)).ffill().to_numpy()
        fell |= (kwh >= last_fall) & (kwh > 20 * np.median(np.abs(kwh)))
    steps = Intervals(totals.start[:-1], seconds, kwh, totals.rank[1:], totals.file[1:], totals.row[1:])
    return steps.take(~fell & (seconds <= HOUR))
