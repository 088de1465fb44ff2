"""Each bill covering every band of its tariff once."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL, Tariff, band_cover, family_of, scope_of
from lpcore.readers.billing.meaning import PARTS
from lpcore.readers.billing.sequence import bands_of, whose
from lpcore.readers.cells import Each
from lpcore.readers.findings import Findings
from lpcore.words import Message

_ROUNDING_KWH = 1.6
"""Three bands and their total, each rounded to a whole kWh, can differ by this much."""


def _in_season(bills: pd.DataFrame, tariff: Tariff) -> np.ndarray:
    """Whether each band has any hours within each bill's dates, shaped (bills, bands)."""
    start, end = bills["start"].to_numpy(dtype=int), bills["end"].to_numpy(dtype=int)
    first, days = start.min(), end.max() - start.min()
    hours = pd.date_range(pd.Timestamp(first, unit="D"), periods=24 * days, freq="h", tz="UTC")
    running = np.pad(tariff.band_shares(hours).reshape(days, 24, -1).sum(axis=1).cumsum(axis=0), ((1, 0), (0, 0)))
    return running[end - first] > running[start - first]


def cover_each_band_once(bills: pd.DataFrame, tariff: Tariff, findings: Findings) -> tuple[pd.DataFrame, Tariff]:
    """Keep each bill's finest complete set of columns. A total checks the bands, or supplies the missing one.

    The region of an inferred seasonal tariff shows in which bands have energy in each month, so the tariff may change.
    """

    def listed(marked: np.ndarray) -> dict[str, object]:
        return {"bill": whose(bills), "bands": Each(lambda row: ", ".join(np.array(tariff.bands)[marked[row]]))}

    if parts := [word for word in bands_of(bills) if word not in tariff.columns and bills[word].notna().any()]:
        for band, whole in zip(tariff.bands, ("HP", "HC"), strict=True):
            summed = bills[[word for word in parts if PARTS.get(word, "HP") == whole]].sum(axis=1, min_count=1)
            bills = bills.assign(**{band: bills[band].fillna(summed) if band in bills else summed})
        cause = Message("the colours or seasons of each bill, like this one's, were added up into peak and off-peak")
        findings.note_once(bills, bills[parts].notna().any(axis=1), cause)
    if any(len(rule.months) < 12 for rule in tariff.rules):
        kwh = bills.reindex(columns=list(tariff.bands)).to_numpy(dtype=float)
        if tariff.inferred and scope_of(tariff).family:
            best = min((tariff, *family_of(tariff)), key=lambda other: ((kwh > 0) & ~_in_season(bills, other)).sum())
            tariff = replace(best, inferred=True)
        stray = (idle := ~_in_season(bills, tariff)) & (kwh > 0)
        named = listed(stray) | {"tariff": tariff.name}
        cause = Message("{bill}: {bands} has energy, but no hours in these dates under {tariff}: check both", **named)
        findings.note(bills, stray.any(axis=1), cause)
        # A blank in a band that has no hours within the bill's dates is 0.
        kwh = np.where(np.isnan(kwh) & idle & ~np.isnan(kwh).all(axis=1, keepdims=True), 0, kwh)
        bills = bills.assign(**dict(zip(tariff.bands, kwh.T, strict=True)))
    kwh = bills.reindex(columns=list(tariff.columns)).to_numpy(dtype=float, copy=True)
    places = bills["place"].to_numpy()
    for at in np.flatnonzero((band_cover(tariff).sum(axis=1) > 1) & ~np.isnan(kwh).all(axis=0)).tolist():
        _settle(kwh, at, tariff, places, findings)
    named = listed(lacking := ~np.isnan(kwh) @ band_cover(tariff) != 1)
    cause = Message("{bill}: there is no figure for {bands}; write 0 if nothing was used, or give the total", **named)
    findings.refuse(places, lacking.any(axis=1), cause)
    energy = {name: values for name, values in zip(tariff.columns, kwh.T, strict=True) if not np.isnan(values).all()}
    return bills.drop(columns=bands_of(bills)).assign(**energy), tariff


def _settle(kwh: np.ndarray, whole: int, tariff: Tariff, places: np.ndarray, findings: Findings) -> None:
    """Choose, in place, between a column and the finer ones within it."""
    names, covers = list(tariff.columns), band_cover(tariff)
    inner = [i for i, cover in enumerate(covers) if i != whole and (cover <= covers[whole]).all()]
    total, finer = kwh[:, whole].copy(), np.nansum(kwh[:, inner], axis=1)
    column = Message("total") if names[whole] == TOTAL else names[whole]
    said = {"column": column, "kwh": Each(total), "sum": Each(finer)}
    lacking = (~np.isnan(kwh[:, inner]) @ covers[inner] == 0) & (covers[whole] > 0)
    complete = ~lacking.any(axis=1)
    differs = complete & (total > 0) & (finer > 0) & (np.abs(total - finer) > _ROUNDING_KWH + 0.001 * finer)
    cause = Message("the {column} is {kwh:,.10g} but its bands add up to {sum:,.10g} kWh: the bands were used", **said)
    findings.note(places, differs, cause)
    # A column that mostly disagrees with its bands cannot supply a missing one.
    trusted = differs.sum() <= 0.5 * (complete & (total > 0)).sum()
    open_rows = ~np.isnan(total) & (~complete | ((finer == 0) & (total > 0)))
    wrong = open_rows & (finer > 0) & ((finer > total + _ROUNDING_KWH) | (not trusted))
    cause = Message("a band is empty, and the {column} of {kwh:,.10g} does not make up for it", **said)
    findings.refuse(places, wrong, cause)
    for i in inner:
        rows = open_rows & (finer > 0) & (lacking == covers[i]).all(axis=1)
        kwh[rows, i], open_rows = np.maximum(total - finer, 0)[rows], open_rows & ~rows
        cause = Message("{band} was worked out as the {column} less the other bands", band=names[i], **said)
        findings.note(places, rows & ~wrong, cause)
    cause = Message("some bands are empty, so only the {column} was used", **said)
    findings.note(places, open_rows & (finer > 0) & ~wrong, cause)
    kwh[np.ix_(open_rows, inner)] = kwh[~open_rows, whole] = np.nan
