"""The user's own table of when people are at home and use each device."""

import re

import numpy as np
import pandas as pd

from lpcore.end_uses.devices import DEVICES, Activities, shipped_devices
from lpcore.errors import InputError
from lpcore.readers.cells import Column, Each, Grid, fold, quoted
from lpcore.readers.grids import read_grids
from lpcore.readers.numbers import decimal_mark, is_number, parse_numbers
from lpcore.readers.questions import Question
from lpcore.readers.source import Files, Source, one_source
from lpcore.readers.tables import named_tables
from lpcore.readers.words import WORDS, columns_named
from lpcore.words import Message

_DAY_NAMES = ("workday", "saturday", "sunday")
_STAND_INS = ((0, 1, 2), (1, 2, 0), (2, 1, 0))
"""For each day type, the ones to use in order of preference."""


def activity_template(country: str) -> str:
    """A CSV to edit, filled with the habits that lpcore uses for the country."""
    table = pd.DataFrame({"day_type": np.repeat(_DAY_NAMES, 24), "hour": np.tile(np.arange(24), 3)})
    table = table.assign(**shipped_devices().activities(country))
    return table.to_csv(index=False, float_format="%.2f", lineterminator="\n")


def read_activities(file: Files) -> Activities:
    """Read a table with an `hour` column, perhaps a `day_type`, and a column for any of the devices.

    Rows finer than an hour are averaged. A day type that is left out copies the most alike one. The result has,
    for each device, its name and 72 values: the hours of a workday, a Saturday and a Sunday.
    """
    grid, columns = _table(one_source(file))
    minutes, types = columns["hour"].map(_minute, int), columns.get("day_type") or Column.of(["workday"] * len(grid))
    if minutes.max() == 24 * 60 and 0 not in minutes:  # Hours numbered 1 to 24 name the end of the hour.
        minutes -= minutes[minutes > 0].min()
    cause = Message("{cell} is not an hour from 0 to 23 or a time such as 07:30", cell=Each(columns["hour"]))
    grid.refuse((minutes < 0) | (minutes >= 24 * 60), cause)
    days = types.map(lambda text: WORDS["day_types"].get(fold(text)))
    grid.refuse(pd.isna(days), Message("{cell} is not workday, saturday, sunday or weekend", cell=Each(types)))
    devices = {name: columns[name] for name in DEVICES if name in columns and not columns[name].blank.all()}
    try:
        decimal = decimal_mark(grid, list(devices.values()))
    except Question as doubt:
        raise doubt.settled_by(Message("Write it with two decimals, or with no thousands mark.")) from None
    table = pd.DataFrame({name: parse_numbers(column, decimal) for name, column in devices.items()})
    for name, column in devices.items():
        cause = Message("{cell} is not a number of zero or more, as {device} needs", cell=Each(column), device=name)
        grid.refuse(~(table[name] >= 0), cause)
    table = table.assign(day=days, minute=minutes).explode("day")
    grid.refuse(table.duplicated(["day", "minute"]).groupby(level=0).any(), Message("this time is given twice"))
    means = table.groupby([table.pop("day"), table.pop("minute") // 60]).mean()
    given = means.index.unique(0)
    for day in given:
        if hours := ", ".join(str(hour) for hour in range(24) if hour not in means.loc[day].index):
            raise grid.error(Message("on a {day}, these hours are missing: {hours}", day=_DAY_NAMES[day], hours=hours))
    week = pd.concat(means.loc[next(day for day in order if day in given)] for order in _STAND_INS)
    if idle := list(week.columns[~week.any()]):
        raise grid.error(Message("{device} is zero at every hour: fill the column in or leave it out", device=idle[0]))
    return tuple((str(name), tuple(values.tolist())) for name, values in week.items())


def _table(source: Source) -> tuple[Grid, dict[str, Column]]:
    """The rows under the first header with an hour and a device, and their columns by name."""
    devices = ", ".join(DEVICES)
    bare = (grid.rewritten(r"\s*(\(.*\)|%)", "") for grid in read_grids(source))
    for table in named_tables(bare, "activities", ("hour", "day_type")):
        body, columns = table.body, {}
        names = [next(iter(columns_named(levels, "activities")), "") for levels in zip(*table.header, strict=True)]
        for name, text, column in zip(names, table.names, body.columns, strict=True):
            cause = Message("{heading} is not a device: use {devices}", heading=quoted(text), devices=devices)
            cause = Message("two columns stand for {device}", device=name) if name else cause
            if "hour" in names and (name in columns if name else text and is_number(column).any()):
                raise table.grid.error(cause, table.start - 1)
            columns[name] = column
        if "hour" in names and set(names) & set(DEVICES):
            return body, columns
    cause = Message("no table found with a column named hour and figures for any of {devices}", devices=devices)
    raise InputError(cause, source.name)


def _minute(text: str) -> int:
    """The minute of the day at which a row starts, or -1."""
    found = re.fullmatch(r"(\d{1,2})(?:[:.]([0-5]\d)(?::00)?|[.,]0)?(?: ?[-–] ?[\d:.]+)?", text)
    return 60 * int(found[1]) + int(found[2] or 0) if found else -1
