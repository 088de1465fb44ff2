"""From the band words of the files to a tariff's columns, each bill covering every band once."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL, Tariff, band_cover, family_of, scope_of
from lpcore.errors import InputError, Problem
from lpcore.readers.billing.fields import bands_of
from lpcore.readers.billing.findings import Each, Findings
from lpcore.readers.billing.inference import Assignment, assign_tariffs
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.sequence import whose
from lpcore.readers.billing.words import PARTS, SYNONYMS
from lpcore.readers.cells import fold
from lpcore.words import Message

_ROUNDING_KWH = 1.6
"""Three bands and their total, each rounded to a whole kWh, can differ by this much."""


def to_tariffs(
    entries: pd.DataFrame, options: Options, file: str | None, findings: Findings
) -> tuple[pd.DataFrame, Assignment]:
    """Rename each member's energy columns after their tariff."""
    entries = _with_counters_added(_without_italian_extras(entries, options.tariff), options.tariff, findings)
    assignment = assign_tariffs(entries, _words(entries), options, file)
    parts = assignment.parts(entries.drop(columns="tariff", errors="ignore"))
    return pd.concat([_renamed(rows, tariff, file, findings) for tariff, rows in parts], ignore_index=True), assignment


def _words(entries: pd.DataFrame) -> list[str]:
    return [word for word in bands_of(entries) if word != TOTAL and entries[word].notna().any()]


def _renamed(entries: pd.DataFrame, tariff: Tariff, file: str | None, findings: Findings) -> pd.DataFrame:
    words = _words(entries)
    columns = {word: _column(word, words, tariff) for word in words}
    foreign = [word for word, column in columns.items() if column is None and (entries[word] > 0).any()]
    if foreign:
        cause = Message(
            "the tariff {tariff} has the bands {bands}, and not {others}: choose another tariff, or give a tariff file",
            tariff=tariff.name,
            bands=", ".join(tariff.bands),
            others=", ".join(foreign),
        )
        raise InputError(cause, file)
    energy: dict[str, pd.Series] = {TOTAL: entries[TOTAL]} if TOTAL in entries else {}
    for word, column in columns.items():
        if column:
            energy[column] = energy[column].fillna(entries[word]) if column in energy else entries[word]
    renamed = {word: column for word, column in columns.items() if column and column != word}
    # The hours of two inferred bands are settled, and spoken of, once the site is known.
    if renamed and not (tariff.inferred and len(tariff.bands) == 2):
        pairs = [Message("{word} as {band}", word=word, band=column) for word, column in renamed.items()]
        cause = Message("read {pairs} of the tariff {tariff}: check its hours", pairs=pairs, tariff=tariff.name)
        findings.notes.append(Problem(cause, file))
    return entries.drop(columns=bands_of(entries)).assign(**energy)


def _without_italian_extras(entries: pd.DataFrame, chosen: Tariff | None) -> pd.DataFrame:
    """F0 is a total. F1+F2 makes one with F3. F0/F1 is F1 where other bands have energy, and else a total."""
    own = chosen.columns if chosen else ()
    extras = [word for word in ("F0", "F0/F1", "F1+F2") if word in entries and word not in own]
    if not extras:
        return entries
    kwh = entries.reindex(columns=["F0", "F0/F1", "F1+F2", "F1", "F2", "F3", "F23", TOTAL])
    banded = kwh[["F2", "F3", "F23"]].sum(axis=1) > 0
    single = kwh["F0"].fillna(kwh["F0/F1"].mask(banded))
    total = single.where(single > 0, kwh[TOTAL]).fillna(single).fillna(kwh["F1+F2"] + kwh["F3"].fillna(0))
    return entries.drop(columns=extras).assign(F1=kwh["F1"].fillna(kwh["F0/F1"].where(banded)), **{TOTAL: total})


def _with_counters_added(entries: pd.DataFrame, chosen: Tariff | None, findings: Findings) -> pd.DataFrame:
    """A meter's counters T1 and T2 do not say their hours, so only their sum is known."""
    counters = [word for word in ("T1", "T2") if word in entries and word not in (chosen.columns if chosen else ())]
    if not counters:
        return entries
    cause = Message("the meter's two counters were added up, since their hours are not known")
    findings.note_once(entries, entries[counters].notna().any(axis=1), cause)
    # The counters of one bill may stand in rows of their own.
    bill = [entries[key] for key in ("member", "start", "end", "day")]
    total = entries[counters].groupby(bill, observed=True).transform("first").sum(axis=1, min_count=1)
    return entries.drop(columns=counters).assign(**{TOTAL: total.fillna(entries.get(TOTAL, np.nan))})


def _column(word: str, words: list[str], tariff: Tariff) -> str | None:
    if named := [column for column in tariff.columns if fold(column) == fold(word)]:
        return named[0]
    if len(tariff.bands) == 2 and (word in PARTS or (word == "peak" and PARTS.keys() & words)):
        return word
    if len(tariff.bands) not in (2, 3):
        return None
    position = next((at for at, names in enumerate(SYNONYMS[len(tariff.bands)]) if word in names), None)
    if position == 2 and "mid-peak" not in words:  # Beside peak alone, off-peak is all the rest.
        return next((column for column, bands in tariff.merged if bands == tariff.bands[1:]), tariff.bands[2])
    return None if position is None else tariff.bands[position]


def _with_parts_added(bills: pd.DataFrame, tariff: Tariff, findings: Findings) -> pd.DataFrame:
    """Add up Tempo's colours, or the seasons and their peak, into the two bands."""
    parts = [word for word in _words(bills) if word not in tariff.columns]
    if not parts:
        return bills
    for band, whole in zip(tariff.bands, ("HP", "HC"), strict=True):
        summed = bills[[word for word in parts if PARTS.get(word, "HP") == whole]].sum(axis=1, min_count=1)
        bills = bills.assign(**{band: bills[band].fillna(summed) if band in bills else summed})
    cause = Message("the colours or seasons of each bill, like this one's, were added up into peak and off-peak")
    findings.note_once(bills, bills[parts].notna().any(axis=1), cause)
    return bills.drop(columns=parts)


def _in_season(bills: pd.DataFrame, tariff: Tariff) -> np.ndarray:
    """Whether each band has any hours within each bill's dates, shaped (bills, bands)."""
    start, end = bills["start"].to_numpy(dtype=int), bills["end"].to_numpy(dtype=int)
    first, days = start.min(), end.max() - start.min()
    hours = pd.date_range(pd.Timestamp(first, unit="D"), periods=24 * days, freq="h", tz="UTC")
    daily = tariff.band_shares(hours).reshape(days, 24, -1).sum(axis=1)
    running = np.vstack([np.zeros(len(tariff.bands)), daily.cumsum(axis=0)])
    return running[end - first] > running[start - first]


def _is_seasonal(tariff: Tariff) -> bool:
    return any(len(rule.months) < 12 for rule in tariff.rules)


def fitting_the_seasons(bills: pd.DataFrame, tariff: Tariff) -> Tariff:
    """The region of an inferred seasonal tariff shows in which bands its bills have energy in each month."""
    if not (tariff.inferred and _is_seasonal(tariff) and scope_of(tariff).family):
        return tariff
    used = bills.reindex(columns=list(tariff.bands)).to_numpy() > 0
    best = min((tariff, *family_of(tariff)), key=lambda other: (used & ~_in_season(bills, other)).sum())
    return replace(best, inferred=True)


def _listed(tariff: Tariff, marked: np.ndarray) -> Each:
    return Each(lambda row: ", ".join(np.array(tariff.bands)[marked[row]]))


def _with_idle_bands(bills: pd.DataFrame, tariff: Tariff, findings: Findings) -> pd.DataFrame:
    """A blank in a band that has no hours within the bill's dates is 0."""
    kwh = bills.reindex(columns=list(tariff.bands)).to_numpy(dtype=float)
    idle = ~_in_season(bills, tariff)
    stray = idle & (kwh > 0)
    cause = Message(
        "{bill}: {bands} has energy, but no hours in these dates under the tariff {tariff}: "
        "check the dates and the tariff",
        bill=whose(bills),
        bands=_listed(tariff, stray),
        tariff=tariff.name,
    )
    findings.note(bills, stray.any(axis=1), cause)
    blank = np.isnan(kwh)
    filled = np.where(blank & idle & ~blank.all(axis=1, keepdims=True), 0, kwh)
    return bills.assign(**dict(zip(tariff.bands, filled.T, strict=True)))


def cover_each_band_once(bills: pd.DataFrame, tariff: Tariff, findings: Findings) -> pd.DataFrame:
    """Keep each bill's finest complete set of columns. A total checks the bands, or supplies the missing one."""
    bills = _with_parts_added(bills, tariff, findings)
    if _is_seasonal(tariff):
        bills = _with_idle_bands(bills, tariff, findings)
    columns = list(tariff.columns)
    kwh, places = bills.reindex(columns=columns).to_numpy(dtype=float, copy=True), bills["place"].to_numpy()
    for whole in np.flatnonzero((band_cover(tariff).sum(axis=1) > 1) & ~np.isnan(kwh).all(axis=0)):
        _settle(kwh, int(whole), tariff, places, findings)
    lacking = ~np.isnan(kwh) @ band_cover(tariff) != 1
    cause = Message(
        "{bill}: there is no figure for {bands}; write 0 if nothing was used, or give the month's total",
        bill=whose(bills),
        bands=_listed(tariff, lacking),
    )
    findings.refuse(places, lacking.any(axis=1), cause)
    energy = {column: kwh[:, i] for i, column in enumerate(columns) if not np.isnan(kwh[:, i]).all()}
    return bills.drop(columns=bands_of(bills)).assign(**energy)


def _settle(kwh: np.ndarray, whole: int, tariff: Tariff, places: np.ndarray, findings: Findings) -> None:
    """Choose, in place, between a column and the finer ones within it."""
    names, covers = list(tariff.columns), band_cover(tariff)
    inner = [i for i, cover in enumerate(covers) if i != whole and (cover <= covers[whole]).all()]
    column = Message("total") if names[whole] == TOTAL else names[whole]
    total, finer = kwh[:, whole].copy(), np.nansum(kwh[:, inner], axis=1)
    lacking = (~np.isnan(kwh[:, inner]) @ covers[inner] == 0) & (covers[whole] > 0)
    complete = ~lacking.any(axis=1)
    differs = complete & (total > 0) & (finer > 0) & (np.abs(total - finer) > _ROUNDING_KWH + 0.001 * finer)
    cause = Message(
        "the {column} is {kwh:,.10g} but its bands add up to {sum:,.10g} kWh: the bands were used",
        column=column,
        kwh=Each(total),
        sum=Each(finer),
    )
    findings.note(places, differs, cause)
    # A column that mostly disagrees with its bands cannot supply a missing one.
    trusted = differs.sum() <= 0.5 * (complete & (total > 0)).sum()
    open_rows = ~np.isnan(total) & (~complete | ((finer == 0) & (total > 0)))
    wrong = open_rows & (finer > 0) & ((finer > total + _ROUNDING_KWH) | (not trusted))
    cause = Message(
        "a band is empty, and the {column} of {kwh:,.10g} does not make up for it", column=column, kwh=Each(total)
    )
    findings.refuse(places, wrong, cause)
    for i in inner:
        rows = open_rows & (finer > 0) & (lacking == covers[i]).all(axis=1)
        kwh[rows, i] = np.maximum(total - finer, 0)[rows]
        cause = Message("{band} was worked out as the {column} less the other bands", band=names[i], column=column)
        findings.note(places, rows & ~wrong, cause)
        open_rows &= ~rows
    cause = Message("some bands are empty, so only the {column} was used", column=column)
    findings.note(places, open_rows & (finer > 0) & ~wrong, cause)
    kwh[np.ix_(open_rows, inner)] = np.nan
    kwh[~open_rows, whole] = np.nan
