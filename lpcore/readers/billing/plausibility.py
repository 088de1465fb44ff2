"""Remarks on bills that can be read but look wrong."""

import numpy as np
import pandas as pd

from lpcore.community.members import HOUSEHOLD
from lpcore.readers.cells import Each
from lpcore.readers.findings import Findings
from lpcore.words import Message

HIGH_HOUSEHOLD_KWH, HIGH_BUSINESS_KWH, LOW_KWH = 5_000, 1_000_000, 5
"""Monthly means beyond which a slip of unit or category is likelier than the figure."""
SPIKE = 8
"""How many times a member's median month is remarked on. A lost decimal mark makes it 10."""


def remark_on(table: pd.DataFrame, columns: list[str], findings: Findings) -> None:
    """`table` is sorted by member and `month`, which counts from 1970."""
    member, month = table["member"].cat.codes.to_numpy(), table["month"].to_numpy()
    kwh = np.nansum(table[columns].to_numpy(), axis=1)
    count = np.bincount(member)[member]
    mean = np.bincount(member, kwh)[member] / count
    median = pd.Series(np.where(kwh > 0, kwh, np.nan)).groupby(member).transform("median").to_numpy()
    first, home = np.append(True, member[1:] != member[:-1]), (table["category"] == HOUSEHOLD).to_numpy()

    topic = Message("These members use very much for a home: check the unit and their kind.")
    cause = Message("{kwh:.0f} kWh a month is very high for a household", kwh=Each(mean))
    findings.remark(table, first & home & (mean > HIGH_HOUSEHOLD_KWH), topic, cause)

    topic = Message("These members use very much: check the unit.")
    cause = Message("{kwh:.0f} kWh a month is very high", kwh=Each(mean))
    findings.remark(table, first & ~home & (mean > HIGH_BUSINESS_KWH), topic, cause)

    topic = Message("These members use very little: check the unit and the decimal mark.")
    cause = Message("{kwh:.2g} kWh a month is very low", kwh=Each(mean))
    findings.remark(table, first & (mean > 0) & (mean < LOW_KWH), topic, cause)

    topic = Message("These bills are far from the member's usual month: check for a typing slip.")
    cause = Message("{kwh:.0f} kWh is far above their usual {usual:.0f}", kwh=Each(kwh), usual=Each(median))
    findings.remark(table, (kwh > SPIKE * median) & (kwh > 100), topic, cause)
    cause = Message("{kwh:.3g} kWh is far below their usual {usual:.0f}", kwh=Each(kwh), usual=Each(median))
    findings.remark(table, (kwh < median / 100) & (kwh > 0), topic, cause)

    topic, zeros = Message("Months billed with no energy are taken as vacant."), np.bincount(member, kwh == 0)
    cause = Message("no energy in {count} of their months", count=Each(zeros.astype(int)[member]))
    findings.remark(table, (kwh == 0) & ~pd.Index(np.where(kwh == 0, member, -1)).duplicated(), topic, cause)

    # Half of a month's sum over all members is as much as the others together.
    halves = np.isclose(2 * kwh, np.bincount(month - month.min(), kwh)[month - month.min()], 0.001) & (kwh > 0)
    topic = Message("A total may have been read as a member: if so, delete its bills.")
    cause = Message("uses as much as all the others together")
    findings.remark(table, first & (np.bincount(member, halves)[member] == count) & (member[-1] > 1), topic, cause)
