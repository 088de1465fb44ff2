"""From grids to `Bills`: every step in its order."""

import numpy as np
import pandas as pd

from lpcore.bills import MAX_MONTHS, Bills
from lpcore.errors import Problem
from lpcore.readers import limits
from lpcore.readers.billing import sequence
from lpcore.readers.billing.bands import cover_each_band_once, to_tariff
from lpcore.readers.billing.details import one_set_per_member
from lpcore.readers.billing.entries import bands_of
from lpcore.readers.billing.files import LOADED, OpenFiles, read_entries
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.identity import settle_members
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.months import by_month
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.periods import month_of, period_words
from lpcore.readers.billing.plausibility import remark_on
from lpcore.readers.billing.registers import ask_if_cumulative, from_registers
from lpcore.tariffs import TOTAL


def bills_from_grids(files: OpenFiles, options: Options) -> Bills:
    """The bills in these files, or an `InputError` with every fault found."""
    findings, lexicon = Findings(), Lexicon(options.bands)
    entries = settle_members(read_entries(files, options, lexicon, findings), lexicon, findings)
    file = files[0][0] if len(files) == 1 and files[0][0] != LOADED else None
    limits.require_within(len(entries["member"].cat.categories), limits.BILLED_MEMBERS, "members", file)
    entries, tariff = to_tariff(entries, options.tariff, file, findings)
    if (register := entries["register"]).any():
        findings.stop_at_faults()
        entries = pd.concat([entries[~register], from_registers(entries[register], options, findings)])
    bills = sequence.settle_last_days(sequence.one_row_per_bill(entries, findings))
    bills = sequence.without_overlaps(cover_each_band_once(bills, tariff, findings), findings)
    _require_span(bills, findings)
    findings.stop_at_faults()
    fresh = ~findings.is_in(LOADED, bills["place"].to_numpy())
    if not options.figures and not register.any() and fresh.any():
        ask_if_cumulative(bills[fresh], findings)
    if options.tariff and options.tariff != tariff:
        findings.notes.append(Problem("the bands were added up to one total", file))
        bands, tariff = bands_of(bills), options.tariff
        bills = bills.drop(columns=bands).assign(**{TOTAL: bills[bands].sum(axis=1)})
    bills = sequence.settle_skipped_months(bills, fresh, options.covers, findings)
    bills = one_set_per_member(sequence.join_within_months(bills), findings)
    table, periods = by_month(bills, tariff, options.site, findings)
    columns = [column for column in tariff.columns if column in table]
    remark_on(table, columns, findings)
    return Bills(_tidy(table, columns), tariff, periods, tuple(dict.fromkeys(findings.notes)))


def _tidy(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Members and months as texts, and only the optional columns that say something."""
    month, months = pd.factorize(table["month"])
    names = table["member"].cat.categories.take(table["member"].cat.codes)
    table = table.assign(
        member=names, month=pd.Index(months.to_numpy().astype("datetime64[M]").astype(str)).take(month)
    )
    optional = [name for name in ("region", "contracted_kw") if name in table and table[name].notna().any()]
    optional += ["estimated"] if table["estimated"].any() else []
    return table[["member", "month", "category", *columns, *optional]].reset_index(drop=True)


def _require_span(bills: pd.DataFrame, findings: Findings) -> None:
    """Blame the bills furthest from the others, since a mistyped year is the usual cause."""
    start, end = bills["start"].to_numpy(), bills["end"].to_numpy()
    first, last = month_of(start), month_of(end - 1)
    if last.max() - first.min() >= MAX_MONTHS:
        middle = np.median(first)
        findings.refuse(
            bills["place"].to_numpy(),
            np.maximum(middle - first, last - middle) >= MAX_MONTHS / 2,
            lambda i: f"{period_words(start[i], end[i])} takes the bills past the limit of {MAX_MONTHS} months",
        )
