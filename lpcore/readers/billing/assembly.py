"""From grids to `Bills`: every step in its order."""

import numpy as np
import pandas as pd

from lpcore.community.bills import DETAILS, MAX_MONTHS, Bills
from lpcore.community.member_tariffs import named_apart, stating_tariffs
from lpcore.community.members import STATED
from lpcore.community.tariffs import Tariff
from lpcore.community.timeline import month_of
from lpcore.demand.monthly_split import is_calendar_month, split_by_month
from lpcore.errors import Problem
from lpcore.readers import limits
from lpcore.readers.billing import sequence
from lpcore.readers.billing.bands import cover_each_band_once
from lpcore.readers.billing.details import members_of
from lpcore.readers.billing.files import LOADED, OpenFiles, read_entries
from lpcore.readers.billing.identity import settle_members
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.plausibility import remark_on
from lpcore.readers.billing.registers import ask_if_cumulative, from_registers
from lpcore.readers.billing.tariffs import by_tariff, to_tariffs
from lpcore.readers.findings import Findings
from lpcore.words import Message


def bills_from_grids(files: OpenFiles, options: Options) -> Bills:
    """The bills in these files, or an `InputError` with every fault found."""
    findings, lexicon, covered = Findings(), Lexicon(options.bands), []
    entries = settle_members(read_entries(files, options, lexicon, findings), lexicon, findings)
    file = files[0][0] if len(files) == 1 and files[0][0] != LOADED else None
    limits.require_within(len(entries["member"].cat.categories), limits.BILLED_MEMBERS, Message("members"), file)
    entries, tariffs = to_tariffs(entries, options, file, findings)
    if (register := entries["register"]).any():
        findings.stop_at_faults()
        entries = pd.concat([entries[~register], from_registers(entries[register], options, findings)])
    bills = sequence.settle_last_days(sequence.one_row_per_bill(entries, findings))
    _require_span(bills, findings)
    for at, rows in by_tariff(bills):
        rows, tariffs[at] = cover_each_band_once(rows, tariffs[at], findings)
        covered.append(rows)
    bills = sequence.without_overlaps(_joined(covered), findings)
    findings.stop_at_faults()
    fresh = ~findings.is_in(LOADED, bills["place"].to_numpy())
    if not options.figures and not register.any() and fresh.any():
        ask_if_cumulative(bills[fresh], findings)
    if options.tariff and len(options.tariff.bands) == 1 and options.tariff != tariffs[0]:
        findings.notes.append(Problem(Message("the bands were added up to one total"), file))
        bands, tariffs = sequence.bands_of(bills), [options.tariff]
        bills = bills.drop(columns=bands).assign(total=bills[bands].sum(axis=1), tariff=0)
    bills = sequence.join_within_months(sequence.settle_skipped_months(bills, fresh, options.covers, findings))
    return _as_bills(bills, tariffs, options, findings)


def _as_bills(bills: pd.DataFrame, tariffs: list[Tariff], options: Options, findings: Findings) -> Bills:
    """Up to here each row is a bill over its own dates. The core now splits them into months."""
    members, split, code = members_of(bills, findings), [], bills["member"].cat.codes
    details = members[bills.columns.intersection(DETAILS).union(["category"])].reindex(code).set_axis(bills.index)
    cause = Message("this bill, like any that is not one calendar month, was split among its months by the season")
    for at, rows in by_tariff(bills.assign(**details)):
        split.append(split_by_month(rows, tariffs[at], options.site))
        findings.note_once(rows, ~is_calendar_month(rows), cause)
    table, dated = _joined([table for table, _ in split]), [periods for _, periods in split if periods is not None]
    own = [tariffs[at] for at in bills["tariff"].groupby(code).first()[members.index].tolist()]
    main, others, names = named_apart(dict(zip(members["member"].tolist(), own, strict=True)), tariffs[0])
    columns = list(dict.fromkeys(name for tariff in (main, *others) for name in tariff.columns if name in table))
    remark_on(table, columns, findings)
    columns += [name for name in ("region", "contracted_kw") if name in table and table[name].notna().any()]
    month, months = pd.factorize(table["month"])
    table = table[["member", "month", "category", *columns, *["estimated"] * int(table["estimated"].any())]].assign(
        member=table["member"].cat.categories.take(table["member"].cat.codes),
        month=pd.Index(months.to_numpy().astype("datetime64[M]").astype(str)).take(month),
    )
    periods = pd.concat(dated, ignore_index=True) if dated else None
    register = stating_tariffs(members.set_index("member").reindex(columns=STATED).astype("str"), names)
    return Bills(table.reset_index(drop=True), main, periods, findings.all_notes(), register, others)


def _joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Frames of different members as one, in the members' order."""
    return frames[0] if len(frames) == 1 else pd.concat(frames).sort_values("member", kind="stable", ignore_index=True)


def _require_span(bills: pd.DataFrame, findings: Findings) -> None:
    """Blame the bills furthest from the others, since a mistyped year is the usual cause."""
    first, last = month_of(bills["start"].to_numpy()), month_of(bills["end"].to_numpy() - 1)
    if last.max() - first.min() >= MAX_MONTHS:
        cause = Message("{bill}: past the limit of {most} months", bill=sequence.whose(bills), most=MAX_MONTHS)
        findings.refuse(bills, np.maximum(np.median(first) - first, last - np.median(first)) >= MAX_MONTHS / 2, cause)
