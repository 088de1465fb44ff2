"""Energy from meter registers, which count up and start again when the meter is changed."""

import numpy as np
import pandas as pd

from lpcore.community.timeline import first_day, month_of
from lpcore.errors import InputError, Problem
from lpcore.readers.billing.dating import NO_DAY
from lpcore.readers.billing.options import CHOICES, Options
from lpcore.readers.billing.sequence import bands_of, whose
from lpcore.readers.findings import Findings
from lpcore.readers.questions import Question
from lpcore.words import Message

_MONTHS_RISING = 8


def from_registers(readings: pd.DataFrame, options: Options, findings: Findings) -> pd.DataFrame:
    """The energy between each member's successive readings.

    A reading stands at the end of its day or month. It stands at the start if it is stamped at midnight or dated
    the 1st. Daily ones do so if they run from one 1st to another.
    """
    bands, code, day = bands_of(readings), readings["member"].cat.codes.astype(np.int64), readings["day"].to_numpy()
    read = (code.to_numpy() << 20) + day
    days = day, *(readings["day"].groupby(code).transform(edge).to_numpy() for edge in ("min", "max"))
    own, *edges = (dates == first_day(month_of(dates)) for dates in days)
    opens = np.where(np.isin(read + 1, read) | np.isin(read - 1, read), np.all(edges, axis=0), own)
    opens |= readings["midnight"].to_numpy(dtype=bool)
    readings = readings.assign(code=code, end=np.where(day == NO_DAY, readings["end"], day + ~opens))
    replaced = readings.groupby(["code", "end"])["replaces"].transform("any") & ~readings["replaces"]
    findings.note(readings, replaced, Message("a later reading replaces this one"))
    readings = _without_dips(_one_row_per_reading(readings[~replaced], bands), findings)
    same, places = readings["code"] == readings["code"].shift(), readings["place"].to_numpy()
    used = readings[bands].diff()
    reset = (same & (used < 0).any(axis=1)).to_numpy()
    if reset.sum() > max(0.25 * same.sum(), 1) and not options.figures:
        question = Message("These readings often fall, as registers do not. What are they?")
        raise Question(question, "figures", CHOICES["figures"], *findings.where(places[reset][0]))
    energy = readings.assign(start=np.roll(readings["end"], 1), dated=False, day=NO_DAY, **used.round(6))
    lasts, (file, row) = energy["end"] > energy["start"], findings.where(places[0])
    cause = Message("the register starts again, as with a new meter: {bill} is estimated", bill=whose(energy))
    findings.note(places, reset & lasts, cause)
    if (energy := energy[same & ~reset & lasts & used.notna().any(axis=1)]).empty:
        raise InputError(Message("a register gives energy only between two readings"), file)
    findings.notes.append(Problem(Message("the figures are meter registers: their differences were used"), file, row))
    return energy.drop(columns=["code", "size"])


def _one_row_per_reading(readings: pd.DataFrame, bands: list[str]) -> pd.DataFrame:
    """Join bands written in separate rows. On the day of a change, the old meter's higher reading comes first."""
    readings = readings.assign(size=readings[bands].sum(axis=1)).drop_duplicates(["code", "end", *bands])
    readings = readings.sort_values(["code", "end", "size"], ascending=[True, True, False], ignore_index=True)
    # One bit for each band that the row fills.
    layout = readings[bands].notna() @ (1 << np.arange(len(bands)))
    turn = readings.groupby(["code", "end", layout]).cumcount().rename("turn")
    joined = readings.groupby([readings["code"].to_numpy(), readings["end"].to_numpy(), turn]).first()
    return joined.reset_index(drop=True).assign(size=lambda frame: frame[bands].sum(axis=1))


def _without_dips(readings: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A reading outside its two neighbours, which agree with each other, is a slip and not a new meter."""
    size, sizes = readings["size"], readings.groupby("code")["size"]
    before, after = sizes.shift(), sizes.shift(-1)
    usual_step = sizes.diff().abs().groupby(readings["code"]).transform("median")
    off = (size - (before + after) / 2).abs().where(~size.between(before, after) & (after >= before), 0)
    # Of two neighbours that are both out of line, the one further from the run is the slip.
    slip = ((off > usual_step) & (off >= off.shift(fill_value=0)) & (off > off.shift(-1, fill_value=0))).to_numpy()
    if slip.sum() > max(0.1 * len(slip), 1):
        return readings
    findings.note(readings, slip, Message("the reading does not fit between its neighbours, and was left out"))
    return readings[~slip].reset_index(drop=True)


def ask_if_cumulative(bills: pd.DataFrame, findings: Findings) -> None:
    """Figures that keep rising, for most members, are registers more likely than energy. `bills` is sorted."""
    codes, size = bills["member"].cat.codes.to_numpy(), np.nansum(bills[bands_of(bills)].to_numpy(), axis=1)
    same, step = codes[1:] == codes[:-1], np.diff(size)
    steps, rises, falls = (np.bincount(codes[1:][same], holds[same]) for holds in (same, step > 0, step < 0))
    long = steps >= _MONTHS_RISING
    # A daily register stands still on some days, and may start again.
    rising = long & ((rises == steps) | ((steps >= 25) & (rises > steps / 2) & (falls <= steps / 25)))
    if not rising.any():
        return
    rows = np.isin(codes[1:], np.flatnonzero(rising)) & same
    file, row = findings.where(bills["place"].to_numpy()[1:][rows][0])
    # A ramp of equal steps is neither, and so is left as it is.
    if rising.sum() > 0.5 * long.sum() and pd.Series(step[rows]).groupby(codes[1:][rows]).std().max() > 1e-6:
        raise Question(Message("The figures keep rising. What are they?"), "figures", CHOICES["figures"], file, row)
    findings.notes.append(Problem(Message("the figures keep rising: are they meter registers?"), file, row))
