"""Files of coefficients: a user's own table, and the file that Spanish distributors take.

Real Decreto 244/2019, Annex I, as amended by Orden TED/1247/2021, defines that file:

    name        the installation's code (CAU), "_", the year, ".txt"
    constant    CUPS;coefficient
    hourly      CUPS;hour;coefficient, for every hour from 1 to 8760
    coefficient eight characters with a decimal comma, as 0,135464. Each hour's add up to 1.

It does not mention summer time. Here hour n is the nth to pass in the year, leaving out 29 February.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.errors import InputError, require_range
from lpcore.readers.cells import Column, Grid, fold, unescaped
from lpcore.readers.grids import read_grids
from lpcore.readers.source import Files, one_source
from lpcore.results import Results
from lpcore.sharing.keys import BEST_HOURLY, YEAR_HOURS, Coefficients, hour_of_year, typical_hour, year_like
from lpcore.words import Message

_HEADING = re.compile(r"coef|\bbeta\b|\bkeys?\b|\bquota\b|reparto|%|percent|porcent")
_HOUR_HEADINGS = ("hour", "hora", "ora", "heure", "stunde")
_CUPS = r"ES\d{16}[A-Z]{2}(\d[A-Z])?"
_ROUNDING = 0.002
"""A sum this near to 1, as that of three times 33.3%, is taken for 1."""
_MILLIONTHS = 10**6
_MOST_HOURLY_MEMBERS = 300
"""Their file has 2.6 million rows."""


def read_coefficients(file: Files) -> Coefficients:
    """Rows of a member's name or supply point, optionally an hour of the year, and a coefficient or percentage."""
    source = one_source(file)
    grid, hour, value = _columns(read_grids(source)[0])
    names, values = grid.columns[0], _numbers(value)
    grid.refuse(value, ~(values >= 0), lambda cell: Message("{cell} is not a coefficient", cell=cell))
    grid.refuse(value, names.blank, lambda cell: Message("the coefficient {cell} has no member", cell=cell))
    hours = np.ones(len(grid)) if hour is None else _numbers(hour)
    if hour is not None:
        faulty = ~np.isin(hours, np.arange(1, YEAR_HOURS + 1))
        grid.refuse(hour, faulty, lambda cell: Message("{cell} is not an hour from 1 to 8760", cell=cell))
    row = hours.astype(int) - 1
    twice = pd.Index(names.codes.astype(int) * YEAR_HOURS + row).duplicated()
    grid.refuse(names, twice, lambda cell: Message("{cell} already has a coefficient", cell=cell))
    table = np.zeros((1 if hour is None else YEAR_HOURS, len(names.texts)))
    table[row, names.codes] = values
    sums = table.sum(axis=1)
    whole = 100 if np.median(sums) > 10 else 1
    if len(off := np.flatnonzero(abs(sums / whole - 1) > _ROUNDING)):
        cause = Message("the coefficients add up to {total:g}, and must add up to 1, or to 100%", total=sums[off[0]])
        if hour is not None:
            cause = Message("in hour {hour}, {cause}", hour=int(off[0]) + 1, cause=cause)
        raise InputError(cause, source.name)
    year = re.search(r"_(20\d\d)(?!\d)", Path(source.name).stem)
    frame = pd.DataFrame(table / sums[:, None], columns=unescaped(names.texts))
    return Coefficients(frame, source.name, int(year[1]) if year else None)


def _numbers(column: Column) -> np.ndarray:
    """Either mark is the decimal one: no coefficient has thousands."""
    typed = pd.to_numeric(column.texts.str.rstrip("% ").str.replace(",", "."), errors="coerce")
    return column.where(np.where(np.isnan(column.stored), typed, column.stored))


def _columns(grid: Grid) -> tuple[Grid, Column | None, Column]:
    """The rows below any headings, their column of hours, and that of coefficients."""
    headings = [fold(text) for text in grid.row(0)]
    named = [position for position, text in enumerate(headings) if position and _HEADING.search(text)]
    has_headings = not any(re.search(r"^[\d\s%]+$", text) for text in headings[1:])
    hour: int | None = 1 if len(headings) == 3 else None
    value = len(headings) - 1 if len(headings) in (2, 3) else None
    if has_headings and named:
        hour = next((position for position, text in enumerate(headings) if text in _HOUR_HEADINGS), None)
        value = min(named, key=lambda position: "coef" not in headings[position])
    grid = grid.take(slice(int(has_headings), None))
    if value is None or not len(grid):
        raise InputError(Message("each row needs a member's name or supply point, and then a coefficient"), grid.file)
    return grid, None if hour is None else grid.columns[hour], grid.columns[value]


def distributor_file(results: Results, year: int, cau: str = "") -> tuple[str, bytes]:
    """The name and content of a Spanish distributor's file for that year. Without the `cau`, the name has "CAU"."""
    require_range(Message("the year of the coefficients"), year, 2000, 2099)
    if not re.fullmatch("[A-Z0-9]{0,40}", cau := "".join(cau.split()).upper()):
        raise InputError(Message("the installation's code (CAU) has letters and digits only"))
    cups, (values, cell) = cups_of(results), _to_file(results, year)
    texts = np.array([[f"{n // _MILLIONTHS},{n % _MILLIONTHS:06d}" for n in row] for row in _rounded(values).tolist()])
    hours = [""] if len(cell) == 1 else [f"{hour};" for hour in range(1, YEAR_HOURS + 1)]
    lines = (
        "".join(f"{point};{hour}{text}\r\n" for hour, text in zip(hours, theirs[cell].tolist(), strict=True))
        for point, theirs in zip(cups, texts, strict=True)
    )
    return f"{cau or 'CAU'}_{year}.txt", "".join(lines).encode("ascii")


def cups_of(results: Results) -> pd.Series:
    """Each member's CUPS, or an `InputError` that names those without one of their own."""
    members = results.load.members
    points = results.register["supply_point"].fillna(members.to_series()).astype("str")
    points = points.str.replace(r"\s", "", regex=True).str.upper()
    if missing := members[~points.str.fullmatch(_CUPS)].tolist():
        raise InputError(
            Message(
                "The distributor's file needs every member's CUPS, the code on the bill that starts with ES. "
                "Give it as the supply point of: {members:10}.",
                members=missing,
            )
        )
    if twice := members[points.str[:20].duplicated(keep=False)].tolist():
        raise InputError(Message("These members have the same CUPS: {members:10}.", members=twice))
    return points


def _to_file(results: Results, year: int) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients by member and cell, and the cell of each of the year's 8,760 hours, or the only one."""
    keys, own, filed = results.flows.keys, results.study.keys, year_like(results.timeline, year)
    if keys is None:
        raise InputError(Message("Pooled production has no coefficients: choose fixed keys."))
    if results.flows.behind_meter:
        raise InputError(
            Message(
                "The distributor divides all production, but these coefficients divide only what a host leaves. "
                "For the distributor's file, give the plant its own connection."
            )
        )
    if keys.values.shape[1] == 1:
        return keys.values, np.zeros(1, dtype=int)
    if len(keys.values) > _MOST_HOURLY_MEMBERS:
        raise InputError(Message("A file of hourly coefficients can hold {most} members.", most=_MOST_HOURLY_MEMBERS))
    values, cell = keys.values, typical_hour(filed)
    if isinstance(own, Coefficients):
        table, cell = own.on(filed, results.register["supply_point"])
        values = table.reindex(keys.load.members, fill_value=0).to_numpy()
    elif keys.name == BEST_HOURLY and results.yearly is None:
        raise InputError(Message("Hourly coefficients need a study of a whole year."))
    return values, cell[np.unique(hour_of_year(filed), return_index=True)[1]]


def _rounded(values: np.ndarray) -> np.ndarray:
    """Millionths whose every column adds up to a million: the largest remainders are rounded up."""
    exact = values * _MILLIONTHS
    whole = np.floor(exact).astype(int)
    rank = np.argsort(np.argsort(whole - exact, axis=0, kind="stable"), axis=0)
    return whole + (rank < _MILLIONTHS - whole.sum(axis=0))
