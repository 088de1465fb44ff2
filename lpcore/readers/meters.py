"""Read meter exports, and any table of readings, as hourly energy."""

import numpy as np

from lpcore.community import checks
from lpcore.community.readings import Readings
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import quoted
from lpcore.readers.findings import Findings
from lpcore.readers.series.hourly import read_hourly
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import CONSUMPTION
from lpcore.readers.source import Files, Source, as_sources
from lpcore.words import Message, Plural

_IMPLAUSIBLE_KWH, _SPIKE = 10_000.0, 50.0


def read_meters(files: Files, timezone: str | None = None, **answers: str | None) -> Readings:
    """Electricity use by hour and member, with times shown in `timezone`, or else in UTC.

    Times without an offset are read in `timezone`. A file that can be read in several ways raises a `Question`,
    whose `option` is the keyword that answers it: `unit`, `stamps`, `clock`, `values`, `repeats`, `negatives`,
    `decimal`, `date_order`, `column` or `columns`. `member` names the member of files that name none.
    """
    return read_use(as_sources(files), Options(timezone, **answers), Findings())


def read_use(sources: list[Source], options: Options, findings: Findings) -> Readings:
    kwh, partial = read_hourly(sources, CONSUMPTION, options, findings)
    file, known = sources[0].name if len(sources) == 1 else None, kwh.notna()
    if not known.any(axis=None):
        raise InputError(Message("no hour is covered by readings from its start to its end"), file)
    usual, between = kwh.where(kwh > 0).quantile(0.9), known.cummax() & known[::-1].cummax()[::-1]
    spikes = kwh.gt((_SPIKE * usual).clip(10, _IMPLAUSIBLE_KWH))
    for kind, hours in {"partial": partial.notna(), "gap": between & ~known & partial.isna(), "spike": spikes}.items():
        if count := int(hours.to_numpy().sum()):
            member = hours.any().idxmax()
            first = {"cause": _remark(kind, count), "when": hours[member].idxmax(), "member": quoted(member)}
            findings.notes.append(Problem(Message("{cause} (from {when:time}, for {member})", **first), file))
    rows = np.flatnonzero(known.any(axis=1))
    kwh = kwh.iloc[rows[0] : rows[-1] + 1].loc[:, known.any()]
    return Readings(kwh, (*findings.all_notes(), *checks.sunlike_use(kwh)))


def _remark(kind: str, count: int) -> str:
    if kind == "gap":
        return Plural("{count:,} hour has no reading", "{count:,} hours have no reading", count)
    if kind == "spike":
        return Plural(
            "{count:,} hour is implausibly high: check the unit",
            "{count:,} hours are implausibly high: check the unit",
            count,
        )
    return Plural(
        "{count:,} hour was left out, as readings cover only part of it or overlap",
        "{count:,} hours were left out, as readings cover only part of them or overlap",
        count,
    )
