"""Remarks on bills that can be read but look wrong, or are missing."""

import numpy as np
import pandas as pd

from lpcore.errors import Remark
from lpcore.members import HOUSEHOLD
from lpcore.readers.billing.findings import Findings
from lpcore.readers.cells import quoted

HIGH_HOUSEHOLD_KWH = 5_000
HIGH_BUSINESS_KWH = 1_000_000
LOW_KWH = 5
"""Monthly means beyond which a slip of unit or category is likelier than the figure."""
SPIKE = 8
"""How many times a member's median month is remarked on. A lost decimal mark makes it 10."""


def remark_on(table: pd.DataFrame, columns: list[str], findings: Findings) -> None:
    """`table` is sorted by member and `month`, which counts from 1970."""
    member, month, places = table["member"].cat.codes.to_numpy(), table["month"].to_numpy(), table["place"].to_numpy()
    kwh = np.nansum(table[columns].to_numpy(), axis=1)
    count = np.bincount(member)[member]
    mean = np.bincount(member, kwh)[member] / count
    median = pd.Series(np.where(kwh > 0, kwh, np.nan)).groupby(member).transform("median").to_numpy()
    first, home = np.append(True, member[1:] != member[:-1]), (table["category"] == HOUSEHOLD).to_numpy()
    span = month.max() - month.min() + 1
    zeros = np.bincount(member, kwh == 0)[member].astype(int)

    def remark(rows: np.ndarray, words: str, *figures: np.ndarray) -> None:
        findings.note(
            places, rows, lambda i: f"{quoted(table['member'].iloc[i])}: {words.format(*(f[i] for f in figures))}"
        )

    earlier = len(findings.notes)
    remark(
        first & home & (mean > HIGH_HOUSEHOLD_KWH),
        "{:.0f} kWh a month is very high for a household: check the unit and the category",
        mean,
    )
    remark(first & ~home & (mean > HIGH_BUSINESS_KWH), "{:.0f} kWh a month is very high: check the unit", mean)
    remark(
        first & (mean > 0) & (mean < LOW_KWH),
        "{:.2g} kWh a month is very low: check the unit and the decimal mark",
        mean,
    )
    remark(
        (kwh > SPIKE * median) & (kwh > 100),
        "{:.0f} kWh is far above their usual {:.0f}: check for a typing slip",
        kwh,
        median,
    )
    remark(
        (kwh < median / 100) & (kwh > 0),
        "{:.3g} kWh is far below their usual {:.0f}: check for a typing slip",
        kwh,
        median,
    )
    vacant = (kwh == 0) & ~pd.Index(np.where(kwh == 0, member, -1)).duplicated()
    remark(vacant, "no energy in {} of their months, taken as vacant", zeros)
    remark(
        first & (count < span),
        f"no bill for {{}} of the {span} months, to be estimated from the season",
        span - count,
    )
    halves = np.isclose(2 * kwh, np.bincount(month - month.min(), kwh)[month - month.min()], 0.001) & (kwh > 0)
    sums_up = (np.bincount(member, halves)[member] == count) & (member[-1] > 1)
    remark(first & sums_up, "uses as much as all the others together: if this is a total, delete it")
    findings.notes[earlier:] = [Remark(note.cause, note.file, note.row) for note in findings.notes[earlier:]]
