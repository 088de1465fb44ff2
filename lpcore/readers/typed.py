"""Bills that somebody types or pastes. They go through the bill reader, so that every check applies."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.entered import as_typed, joined
from lpcore.community.members import kinds
from lpcore.community.site import Site
from lpcore.community.tariffs import TOTAL, Tariff
from lpcore.errors import InputError, Problem
from lpcore.readers.billing.revision import with_files
from lpcore.readers.bills import OpenFiles, Options, bills_from_grids, open_files
from lpcore.readers.source import Source
from lpcore.words import Message, number_marks


def typed_kwh(text: str) -> float | None:
    """A figure as people of the current language type it, or None for an empty field."""
    digits, group = re.sub(r"(?i)\s|kwh", "", text), number_marks()[ord(",")]
    if not digits:
        return None
    if re.fullmatch(rf"[1-9]\d{{0,2}}({re.escape(group)}\d{{3}})+([.,]\d\d?)?", digits):
        digits = digits.replace(group, "")
    # Three digits after any other mark may be decimals or thousands.
    if not re.fullmatch(r"\d{1,10}([.,]\d\d?)?", digits):
        raise InputError(Message('write "{text}" as a whole number of kWh in digits alone, such as 2700', text=text))
    return float(digits.replace(",", "."))


def with_pasted(bills: Bills | None, files: OpenFiles, options: Options) -> Bills:
    """The bills, which may be None, with those in `files`. New members keep their own tariff, and count as typed."""
    new = bills_from_grids(files, options)
    known = new.members.index.isin(bills.members.index if bills else [])
    same_point = bills and new.members["supply_point"].dropna().isin(bills.members["supply_point"]).any()
    if bills and (known.any() or same_point):
        more = with_files(bills, files, replace(options, tariff=None))
        return as_typed(more, more.members.index.difference(bills.members.index))
    return joined(bills, as_typed(new, new.members.index))


def with_typed_bill(
    bills: Bills | None, member: str, kind: str, days: tuple[date, date], kwh: Mapping[str, float | None],
    tariff: Tariff, site: Site | None = None,
) -> Bills:  # fmt: skip
    """The bills with one more: `kwh` by the tariff's columns, over `days`, both included. A member keeps their kind."""
    member, figures = member.strip(), {column: value for column, value in kwh.items() if value is not None}
    if not member:
        raise InputError(Message("give the member's name"))
    if not figures:
        raise InputError(Message("give the kWh of each band, or their total"))
    row = {"member": member, "start": days[0].isoformat(), "end": days[1].isoformat()}
    if bills is None or member not in bills.members.index:
        row["kind"] = kinds()["title"][kind]
    text = pd.DataFrame([{**row, **figures}]).to_csv(index=False, float_format="%.2f")
    options = Options(None if set(figures) == {TOTAL} else tariff, decimal="point", site=site)
    try:
        return with_pasted(bills, open_files([Source(Message("Typed bill"), text.encode())]), options)
    except InputError as error:
        raise InputError(Problem(problem.cause) for problem in error.problems) from None
