"""The file of coefficients that Spanish distributors take.

Real Decreto 244/2019, Annex I, as amended by Orden TED/1247/2021, defines it:

    name        the installation's code (CAU), "_", the year, ".txt"
    constant    CUPS;coefficient
    hourly      CUPS;hour;coefficient, for every hour from 1 to 8760
    coefficient eight characters with a decimal comma, as 0,135464. Each hour's add up to 1.

It does not mention summer time. Here hour n is the nth to pass in the year, leaving out 29 February.
"""

import re

import numpy as np
import pandas as pd

from lpcore.errors import InputError, require_range
from lpcore.results import Results
from lpcore.sharing.keys import BEST_HOURLY, YEAR_HOURS, Coefficients, hour_of_year, typical_hour, year_like
from lpcore.words import Message

_CUPS = r"ES\d{16}[A-Z]{2}(\d[A-Z])?"
_MILLIONTHS = 10**6
_MOST_HOURLY_MEMBERS = 300
"""Their file has 2.6 million rows."""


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
