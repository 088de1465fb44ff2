"""What a table's numbers come to: their unit, the sum of a meter's parts, and the gains of a running total."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.readers.findings import Findings
from lpcore.readers.numbers import KWH_PER_UNIT, cell_units
from lpcore.readers.series.intervals import Intervals
from lpcore.readers.series.layout import MOST_LABELS
from lpcore.readers.series.options import CHOICES, ask
from lpcore.readers.series.roles import Roles
from lpcore.readers.series.stamps import DAY, HOUR, commonest
from lpcore.readers.series.table import Table
from lpcore.readers.series.title import unit_in_title
from lpcore.readers.series.words import has, heading
from lpcore.words import Message

_KILO = KWH_PER_UNIT | {unit.removesuffix("h"): -kwh for unit, kwh in KWH_PER_UNIT.items()}
"""Each unit as one number: kWh per unit of energy or, with a minus sign, kW per unit of power."""
_PLAUSIBLE_KWH = 30.0


def in_kilo(table: Table, roles: Roles, columns: list[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By row: the sum of these columns in kWh or kW, whether it is a power, and whether the row counts."""
    parts, wanted = table.numbers(columns, strict=True), roles.wanted.copy()
    label = roles.label.codes if roles.label else np.zeros(len(wanted), dtype=np.int32)
    if table.slots:
        days, whose = parts[0].reshape(-1, table.slots), roles.member * (label.max() + 1) + label
        _unpad_split_days(days, table.stamps.day[:: table.slots], whose[:: table.slots])
        wanted &= np.isfinite(days).any(axis=1).repeat(table.slots)
    kilos = [_units(table, roles, at, table.parsed.pop(at)[wanted]) for at in columns]
    values, *others = parts = [part * np.abs(kilo) for part, kilo in zip(parts, kilos, strict=True)]
    if others:
        values = np.where(_complete(np.isfinite(parts).sum(axis=0)), np.nansum(parts, axis=0), np.nan)
    for column in (table.body.columns[at] for at in roles.texts if len(table.body.columns[at].texts) <= MOST_LABELS):
        if any(idle := [has(text, "idle") for text in column.distinct]):
            values[column.where(idle) & np.isnan(values)] = 0.0
    if roles.label and len(pd.unique(label[wanted])) > 1:
        rows = np.flatnonzero(wanted)
        found = pd.DataFrame({"time": table.stamps.wall[rows], "member": roles.member[rows], "value": values[rows]})
        # In the hour that comes twice, each label comes twice.
        by_time = found.groupby(["time", "member", found.groupby(["time", "member", label[rows]]).cumcount()])["value"]
        values[rows] = by_time.transform("sum").where(_complete(by_time.transform("count").to_numpy()))
        wanted[rows] = by_time.cumcount() == 0
    return values, kilos[-1] < 0, wanted


def _complete(count: np.ndarray) -> np.ndarray:
    """Bands leave each other blank. But where all parts usually have a value, a blank one leaves the sum unknown."""
    return count >= max(np.median(count[count > 0]) if count.any() else 1, 1)


def _unpad_split_days(values: np.ndarray, day: np.ndarray, members: np.ndarray) -> None:
    """The 25-hour day can come as two rows, until 03:00 and from 02:00, each filled up with zeros."""
    two, three = values.shape[1] * 2 // 24, values.shape[1] * 3 // 24
    for row in np.flatnonzero((np.diff(day) == 0) & (np.diff(members) == 0)):
        for first, second in ((row, row + 1), (row + 1, row)):
            if not ((values[first, three:] > 0).any() or (values[second, :two] > 0).any()):
                values[[row, row + 1]] = values[[first, second]]
                values[row, three:] = values[row + 1, :two] = np.nan
                break


def _units(table: Table, roles: Roles, at: int, values: np.ndarray) -> np.ndarray:
    """Each row's unit as in `_KILO`: its cell's, label's or unit column's, or the heading's, title's or user's."""
    kilo, said, answer = cell_units(table.body.columns[at]), heading(table.names[at]), table.options.unit
    for name, column in [*((table.names[text], table.body.columns[text]) for text in roles.texts), ("", roles.label)]:
        if column and len(column.texts) <= MOST_LABELS:
            # A lone W can be a status too: German exports mark true values so.
            stated = any(heading(text).unit and not re.search(r"(?i)^w$|\d ?k?w", text) for text in column.distinct)
            if has(name, "unit") or (stated and not has(name, "who", "aside", "power")):
                kilo = np.where(np.isnan(kilo), column.map(lambda text: _KILO.get(heading(text).unit), float), kilo)
    unit = said.unit or unit_in_title(table)
    if not unit and np.isfinite(kilo).any():
        return np.nan_to_num(kilo, nan=commonest(kilo[np.isfinite(kilo)]))
    if not unit and answer:
        table.note(Message("no unit is named, so the answer holds: {answer}", answer=CHOICES["unit"][answer]))
    elif not (unit or table.export.unit):
        large = (values > 0).any() and np.median(values[values > 0]) >= _PLAUSIBLE_KWH and not said.has("register")
        if large or said.has("power") or any(has(" ".join(row), "power") for row in table.title[-1:]):
            question = Message("Which unit are the values in? The answer holds for every file that names none.")
            raise table.ask(question, "unit")
        table.note(Message("no unit is named: values were read as kWh in each interval"))
    return np.nan_to_num(kilo, nan=_KILO[unit or answer or table.export.unit or "kwh"])


def is_running_total(stamped: Intervals, said: bool, answer: str | None, findings: Findings) -> bool | None:
    """Values that hardly ever fall are one if the header has `said` so, or they dwarf their own steps.

    None if they never change, as in an empty house, and nothing tells.
    """
    steps = np.diff(values := stamped.kwh[np.isfinite(stamped.kwh)])
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if falls > rises / 3 or answer:
        return falls <= rises / 3 and answer == "cumulative"
    if (daily := _resets_daily(stamped)) and (steps == 0)[values[1:] > 0].mean() > 0.15:
        return True  # A day's yield so far stands still all evening.
    if not rises:
        return True if said and values[0] >= _PLAUSIBLE_KWH else None
    if said or (rises >= 3 and np.median(values) > 200 * np.median(steps[steps > 0])):
        return True
    if (rises >= 20 and falls <= rises / 30) or (rises >= 10 and not falls) or daily:
        question = Message("The values keep rising. Are they a running total?")
        raise ask(question, "values", *findings.where(stamped.place[0]))
    return False


def _resets_daily(stamped: Intervals) -> bool:
    """Whether the values rise through each day, and fall only once, to next to nothing."""
    start, kwh = (array[np.isfinite(stamped.kwh)] for array in (stamped.start, stamped.kwh))
    falls = np.flatnonzero(np.diff(kwh) < 0)
    if len(falls) < max(1, np.ptp(start) // DAY / 2) or (np.diff(kwh) > 0).sum() < 6 * len(falls):
        return False
    return (np.diff(start[falls]) > DAY / 2).all() and np.median(kwh[falls + 1] / np.maximum(kwh[falls], 1e-9)) < 0.2


def differences(totals: Intervals, findings: Findings) -> Intervals:
    """What a register gained from each reading to the next. Across a long gap or a reset, that is not known."""
    totals = totals.take(np.isfinite(totals.kwh))
    totals = totals.take(np.append(True, (np.diff(totals.start) != 0) | (np.diff(totals.kwh) != 0)))
    kwh, seconds, later = np.diff(totals.kwh).round(9), np.diff(totals.start), totals.take(np.s_[1:])
    findings.refuse(later.place, seconds == 0, Message("there are two different totals for this time"))
    if (fell := kwh < 0).any() and _resets_daily(totals):
        # The new day's first value is its own gain. A zero hides the old day's last gain, unless that had ended.
        kwh, fell = np.where(fell, later.kwh, kwh), fell & (later.kwh == 0) & (np.roll(kwh, 1) > 0)
    elif fell.any():
        cause = Message("the running total falls here, as after a new meter: that hour was left out")
        findings.tally(later.place[fell], cause)
        # After a false zero the total springs back, which is no use of energy either.
        last_fall = pd.Series(np.where(fell, -kwh, np.nan)).ffill().to_numpy()
        fell |= (kwh >= last_fall) & (kwh > 20 * np.median(np.abs(kwh)))
    return replace(later, start=totals.start[:-1], seconds=seconds, kwh=kwh).take(~fell & (seconds <= HOUR))
