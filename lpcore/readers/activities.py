"""The user's own table of when people are at home and use each device."""

import re
from functools import partial

import numpy as np
import pandas as pd

from lpcore.end_uses.devices import DEVICES, Activities, shipped_devices
from lpcore.errors import InputError
from lpcore.readers.cells import Column, Grid, fold, quoted
from lpcore.readers.grids import read_tables
from lpcore.readers.headers import Word
from lpcore.readers.numbers import decimal_mark, is_number, parse_numbers
from lpcore.readers.questions import Question
from lpcore.readers.source import Files, Source, one_source
from lpcore.words import Message

_OTHER_HEADINGS = {
    "hour": ("time", "ora", "orario"),
    "day_type": ("day", "giorno", "tipo giorno", "tipo di giorno"),
    "lighting": ("at home", "at home and awake", "illuminazione", "in casa"),
    "cooking": ("cucina", "cottura"),
    "electronics": ("ict", "tv", "miscellaneous", "elettronica"),
    "fridge": ("fridge freezer", "frigorifero", "frigo"),
    "dishwasher": ("lavastoviglie",),
    "washing_machine": ("washing", "lavatrice"),
}
_HEADINGS = {text: name for name, others in _OTHER_HEADINGS.items() for text in (fold(name), *others)}
_DAY_NAMES = ("workday", "saturday", "sunday")
_DAYS = {
    **dict.fromkeys(("workday", "weekday", "feriale"), (0,)),
    **dict.fromkeys(("saturday", "sabato"), (1,)),
    **dict.fromkeys(("sunday", "holiday", "sunday or holiday", "domenica", "festivo"), (2,)),
    **dict.fromkeys(("weekend", "fine settimana"), (1, 2)),
}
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
    minutes, days = _minutes(grid, columns["hour"]), _day_types(grid, columns.get("day_type"))
    table = _values(grid, {name: columns[name] for name in DEVICES if name in columns})
    table = table.assign(day=days, minute=minutes).explode("day")
    if (repeated := table.duplicated(["day", "minute"])).any():
        raise InputError(
            grid.problem(Message("this time is given twice"), row) for row in table.index[repeated].unique()
        )
    means = table.groupby([table.pop("day"), table.pop("minute") // 60]).mean()
    given = means.index.unique(0)
    for day in given:
        if missing := sorted(set(range(24)) - set(means.loc[day].index)):
            raise InputError(_missing_hours(missing, _DAY_NAMES[day] if "day_type" in columns else None), grid.file)
    week = pd.concat(means.loc[next(day for day in order if day in given)] for order in _STAND_INS)
    if unused := list(week.columns[~week.any()]):
        raise InputError(
            Message("{device} is zero at every hour: fill the column in or leave it out", device=unused[0]), grid.file
        )
    return tuple((str(name), tuple(values.tolist())) for name, values in week.items())


def _missing_hours(hours: list[int], day_type: str | None) -> str:
    """`day_type` is a value of that column, and so is not translated."""
    listed = ", ".join(map(str, hours))
    if day_type:
        return Message("these hours of the {day_type} are missing: {hours}", day_type=day_type, hours=listed)
    return Message("these hours are missing: {hours}", hours=listed)


def _name(heading: str) -> str | None:
    return _HEADINGS.get(fold(re.sub(r"\(.*\)|%", "", heading)))


def _word(text: str) -> Word:
    name = _name(text)
    return Word.KNOWN | (Word.QUANTITY if name in DEVICES else Word.LABEL) if name else Word(0)


def _table(source: Source) -> tuple[Grid, dict[str, Column]]:
    """The rows under the first header with an hour and a device, and their columns by name."""
    devices = ", ".join(DEVICES)
    for table in read_tables(source, _word, "%"):
        names = [next(filter(None, map(_name, levels)), None) for levels in zip(*table.header, strict=True)]
        if "hour" not in names or not set(names) & set(DEVICES):
            continue
        body = table.body
        for place, (name, column, text) in enumerate(zip(names, body.columns, table.names, strict=True)):
            if name is None and text and is_number(column).any():
                cause = Message("{heading} is not a device: use {devices}", heading=quoted(text), devices=devices)
                raise InputError([table.grid.problem(cause, table.start - 1)])
            if name and name in names[:place]:
                cause = Message("two columns stand for {device}", device=name)
                raise InputError([table.grid.problem(cause, table.start - 1)])
        return body, {name: column for name, column in zip(names, body.columns, strict=True) if name}
    raise InputError(
        Message("no table found with a column named hour and figures for any of {devices}", devices=devices),
        source.name,
    )


def _minutes(grid: Grid, column: Column) -> np.ndarray:
    """The minute of the day at which each row starts. Hours numbered 1 to 24 name the end of the hour."""

    def minute(text: str) -> int:
        found = re.fullmatch(r"(\d{1,2})(?:[:.]([0-5]\d)(?::00)?)?(?: ?[-–] ?[\d:.]+)?", text)
        return 60 * int(found[1]) + int(found[2] or 0) if found else -1

    minutes = column.map(minute, int)
    if minutes.max() == 24 * 60 and 0 not in minutes:
        minutes = minutes - minutes[minutes > 0].min()
    grid.refuse(
        column,
        (minutes < 0) | (minutes >= 24 * 60),
        lambda cell: Message("{cell} is not an hour from 0 to 23 or a time such as 07:30", cell=cell),
    )
    return minutes


def _day_types(grid: Grid, column: Column | None) -> list[tuple[int, ...]]:
    if column is None:
        return [(0,)] * len(grid)
    days = [_DAYS.get(fold(column[row]), ()) for row in range(len(grid))]
    grid.refuse(
        column,
        np.array([not day for day in days]),
        lambda cell: Message("{cell} is not workday, saturday, sunday or weekend", cell=cell),
    )
    return days


def _values(grid: Grid, columns: dict[str, Column]) -> pd.DataFrame:
    """Each device's numbers. A column that is wholly blank is left out."""
    columns = {name: column for name, column in columns.items() if not column.blank.all()}
    try:
        decimal = decimal_mark(grid, list(columns.values()))
    except Question as doubt:
        cause = Message("{question} Write it with two decimals, or with no thousands mark.", question=doubt.question)
        raise InputError(cause, grid.file, doubt.problems[0].row) from None
    table = pd.DataFrame({name: parse_numbers(column, decimal) for name, column in columns.items()})
    for name, column in columns.items():
        grid.refuse(column, ~(table[name] >= 0).to_numpy(), partial(_not_a_value, name))
    return table


def _not_a_value(device: str, cell: str) -> str:
    return Message("{cell} is not a number of zero or more, as {device} needs", cell=cell, device=device)
