"""From grids to `Bills`: every step in its order."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.bills import DETAILS, MAX_MONTHS, Bills
from lpcore.community.member_tariffs import named_apart, stating_tariffs
from lpcore.community.members import STATED
from lpcore.community.tariffs import TOTAL
from lpcore.community.timeline import month_of
from lpcore.demand.monthly_split import is_calendar_month, split_by_month
from lpcore.errors import Problem
from lpcore.readers import limits
from lpcore.readers.billing import sequence
from lpcore.readers.billing.bands import cover_each_band_once, fitting_the_seasons, to_tariffs
from lpcore.readers.billing.details import members_of
from lpcore.readers.billing.fields import bands_of
from lpcore.readers.billing.files import LOADED, OpenFiles, read_entries
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.identity import settle_members
from lpcore.readers.billing.inference import Assignment
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.periods import period_words
from lpcore.readers.billing.plausibility import remark_on
from lpcore.readers.billing.registers import ask_if_cumulative, from_registers
from lpcore.words import Message


def bills_from_grids(files: OpenFiles, options: Options) -> Bills:
    """The bills in these files, or an `InputError` with every fault found."""
    findings = Findings()
    billed, assignment = _read_as_billed(files, options, findings)
    return _as_bills(billed, assignment, options, findings)


def _read_as_billed(files: OpenFiles, options: Options, findings: Findings) -> tuple[pd.DataFrame, Assignment]:
    """One row for each bill over its own dates, and each member's tariff. Nothing here is modelled."""
    lexicon = Lexicon(options.bands)
    entries = settle_members(read_entries(files, options, lexicon, findings), lexicon, findings)
    file = files[0][0] if len(files) == 1 and files[0][0] != LOADED else None
    limits.require_within(len(entries["member"].cat.categories), limits.BILLED_MEMBERS, "members", file)
    entries, assignment = to_tariffs(entries, options, file, findings)
    if (register := entries["register"]).any():
        findings.stop_at_faults()
        entries = pd.concat([entries[~register], from_registers(entries[register], options, findings)])
    bills = sequence.settle_last_days(sequence.one_row_per_bill(entries, findings))
    _require_span(bills, findings)
    parts = assignment.parts(bills)
    fitted = {id(tariff): fitting_the_seasons(rows, tariff) for tariff, rows in parts}
    assignment = replace(assignment, tariffs=tuple(fitted.get(id(tariff), tariff) for tariff in assignment.tariffs))
    bills = _joined([cover_each_band_once(rows, fitted[id(tariff)], findings) for tariff, rows in parts])
    bills = sequence.without_overlaps(bills, findings)
    findings.stop_at_faults()
    fresh = ~findings.is_in(LOADED, bills["place"].to_numpy())
    if not options.figures and not register.any() and fresh.any():
        ask_if_cumulative(bills[fresh], findings)
    if options.tariff and len(options.tariff.bands) == 1 and options.tariff != assignment.tariffs[0]:
        findings.notes.append(Problem(Message("the bands were added up to one total"), file))
        bands, assignment = bands_of(bills), Assignment((options.tariff,), assignment.of_member * 0)
        bills = bills.drop(columns=bands).assign(**{TOTAL: bills[bands].sum(axis=1)})
    bills = sequence.settle_skipped_months(bills, fresh, options.covers, findings)
    return sequence.join_within_months(bills), assignment


def _as_bills(bills: pd.DataFrame, assignment: Assignment, options: Options, findings: Findings) -> Bills:
    """Have the core split each tariff's bills into months, and put them together with the register."""
    members, split = members_of(bills, findings), []
    details = members[bills.columns.intersection(DETAILS).union(["category"])].reindex(bills["member"].cat.codes)
    cause = Message(
        "this bill, like any other that is not one calendar month, was split among its months by the season"
    )
    for tariff, rows in assignment.parts(bills.assign(**details.set_axis(bills.index))):
        split.append(split_by_month(rows, tariff, options.site))
        findings.note_once(rows, ~is_calendar_month(rows), cause)
    table, dated = _joined([table for table, _ in split]), [periods for _, periods in split if periods is not None]
    own = [assignment.tariffs[position] for position in assignment.of_member[members.index].tolist()]
    tariffs = dict(zip(members["member"].tolist(), own, strict=True))
    main, others, names = named_apart(tariffs, assignment.tariffs[0])
    columns = list(dict.fromkeys(name for tariff in (main, *others) for name in tariff.columns if name in table))
    remark_on(table, columns, findings)
    periods = pd.concat(dated, ignore_index=True) if dated else None
    register = stating_tariffs(members.set_index("member").reindex(columns=STATED).astype("str"), names)
    return Bills(_tidy(table, columns), main, periods, tuple(dict.fromkeys(findings.notes)), register, others)


def _joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Frames of different members as one, in the members' order."""
    return frames[0] if len(frames) == 1 else pd.concat(frames).sort_values("member", kind="stable", ignore_index=True)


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
        period = period_words(start, end)
        cause = Message("{period} takes the bills past the limit of {most} months", period=period, most=MAX_MONTHS)
        findings.refuse(bills, np.maximum(middle - first, last - middle) >= MAX_MONTHS / 2, cause)
