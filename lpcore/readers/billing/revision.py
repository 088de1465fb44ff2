"""Change bills that are already read. They go through the reader again, so that every check applies."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.bills import DETAILS, Bills
from lpcore.community.member_tariffs import tariffs_of
from lpcore.community.members import HOUSEHOLD, STATED, kinds
from lpcore.community.openings import keep_openings
from lpcore.community.site import Site
from lpcore.community.tariffs import Tariff
from lpcore.errors import InputError, Problem, Remark
from lpcore.readers.billing.assembly import bills_from_grids
from lpcore.readers.billing.files import LOADED, OpenFiles
from lpcore.readers.billing.options import Options
from lpcore.readers.cells import Column, Grid, quoted
from lpcore.words import Message


def as_billed(bills: Bills) -> pd.DataFrame:
    """The bills' table, but with each period in place of the months that it was split into."""
    table = bills.table.reset_index(drop=True)
    if bills.periods is None:
        return table
    periods, day = bills.periods.reset_index(drop=True), pd.Timedelta(days=1)
    first, last = (pd.DatetimeIndex(days).to_period("M").asi8 for days in (periods["start"], periods["end"] - day))
    member, origin = bills.members.index.get_indexer(periods["member"]), bills.months[0].ordinal
    # +1 where a period opens and -1 after it closes, so that the running sum is 0 in the months outside them all.
    edges = np.zeros((len(bills.members), len(bills.months) + 1), dtype=np.int16)
    np.add.at(edges, (member, first - origin), 1)
    np.add.at(edges, (member, last - origin + 1), -1)
    whole = edges.cumsum(axis=1)[bills.member_of_row, bills.month_of_row] == 0
    dates = periods["start"].dt.strftime("%Y-%m-%d to ") + (periods["end"] - day).dt.strftime("%Y-%m-%d")
    rows = periods.assign(month=dates, estimated=False).join(bills.members, on="member")
    columns = ["member", "month", "category", *(c for c in energy_columns(bills) if c in table or c in periods)]
    columns += [name for name in table if name not in columns]
    joined = pd.concat([table[whole], rows], ignore_index=True).reindex(columns=columns)
    order = joined.assign(member=bills.members.index.get_indexer(joined["member"])).sort_values(["member", "month"])
    return joined.loc[order.index].reset_index(drop=True)


def energy_columns(bills: Bills) -> list[str]:
    """Those of every tariff in use, whether or not a bill fills them."""
    return list(dict.fromkeys(column for tariff in (bills.tariff, *bills.other_tariffs) for column in tariff.columns))


def for_export(bills: Bills) -> pd.DataFrame:
    """`as_billed`, and after it what the register states, so that the file reads back whole."""
    stated = _stated(bills).assign(kind=bills.members["kind"].map(kinds()["title"]))
    return as_billed(bills).join(stated.dropna(axis=1, how="all"), on="member")


def _stated(bills: Bills) -> pd.DataFrame:
    """The register in words that read back as they are. A home that nobody called one stays blank."""
    members = bills.members
    given = (members[["kind"]] if bills.register is None else bills.register).reindex(members.index, columns=STATED)
    kind = members["kind"].where(given["kind"].notna() | (members["category"] != HOUSEHOLD))
    return given.assign(kind=kind.map(kinds()["title"])).astype("str")


def with_files(bills: Bills, files: OpenFiles, options: Options) -> Bills:
    """The bills together with those in more files. Their tariff stays, unless it has no bands or another is chosen."""
    tariff = options.tariff or (bills.tariff if len(bills.tariff.bands) > 1 else None)
    return _reread(bills, _rows(bills), replace(options, tariff=tariff, member_tariffs=_own_tariffs(bills)), files)


def with_tariff(bills: Bills, tariff: Tariff, site: Site | None = None) -> Bills:
    """The bills under another tariff, whose bands they must name. Members on a tariff of their own keep it."""
    return _reread(bills, _rows(bills), Options(tariff, site=site, member_tariffs=_own_tariffs(bills)))


def with_rows(bills: Bills, shown: pd.Index, edited: pd.DataFrame, site: Site | None = None) -> Bills:
    """Put `edited` in place of the rows `shown` of `as_billed`. Its index counts those from 0, and new rows beyond.

    Members keep their details, also one whose every row is given a new name.
    """
    billed = as_billed(bills).drop(columns=list(DETAILS), errors="ignore")
    position = pd.Series(shown).reindex(edited.index).fillna(len(billed)).astype(int)
    edited = edited.drop(columns=list(DETAILS), errors="ignore").set_axis(position)
    rows = pd.concat([billed.drop(shown), edited]).sort_index(kind="stable")
    names = pd.DataFrame({"old": billed["member"].reindex(position), "new": edited["member"]}).dropna()
    renamed = names[~names["old"].isin(rows["member"]) & ~names["new"].isin(billed["member"])]
    renamed = renamed.drop_duplicates("old").drop_duplicates("new")
    new_name = dict(renamed.to_numpy().tolist())
    details = _details(bills).rename(index=new_name)
    tariffs = {new_name.get(member, member): tariff for member, tariff in _own_tariffs(bills).items()}
    try:
        options = Options(bills.tariff, site=site, member_tariffs=tariffs)
        return keep_openings(bills, _reread(bills, rows.join(details, on="member"), options), new_name)
    except InputError as error:
        whose = [" ".join(rows.iloc[p.row - 2, :2].dropna().astype(str)) if p.row else None for p in error.problems]
        raise InputError(Problem(p.cause, who) for p, who in zip(error.problems, whose, strict=True)) from None


def with_members(bills: Bills, edited: pd.DataFrame, confirmed: Iterable[str] = (), site: Site | None = None) -> Bills:
    """The bills with corrections to the register. `edited` is some rows and columns of `Bills.members`.

    A status that is neither given nor changed follows the kind, and so does one that is cleared. A guess ends when
    the kind is changed or the member is `confirmed`. `site` picks the seasons by which longer bills are split.
    """
    details, before = _details(bills), bills.members.loc[edited.index]
    if "supply_point" in edited:
        edited = edited.assign(supply_point=edited["supply_point"].astype("str").str.strip().replace("", None))
    for name in edited.columns.intersection(["supply_point", "kind", "status", "region", "contracted_kw"]):
        same = (edited[name] == before[name]) | (edited[name].isna() & before[name].isna())
        values = edited.loc[~same, name]
        if name == "kind":
            values = values.dropna().map(kinds()["title"])
            details.loc[values.index, "unknown_word"] = None
        details.loc[values.index, name] = values.astype(details[name].dtype)
        if name == "supply_point":
            _require_own_supply_points(details[name], values.index)
    # Without a kind, a status such as "public" would be read as saying that this is no home.
    details.loc[details["kind"].isna() & details["status"].notna(), "kind"] = kinds()["title"]["home"]
    details.loc[list(confirmed), "unknown_word"] = None
    return _reread(bills, _rows(bills, details), Options(bills.tariff, site=site, member_tariffs=_own_tariffs(bills)))


def _require_own_supply_points(points: pd.Series, changed: pd.Index) -> None:
    points = points.dropna().str.upper().str.replace(" ", "")
    shared = points[points.duplicated(keep=False) & points.isin(points.reindex(changed))]
    if len(shared):
        said = {"point": shared.iloc[0], "members": list(map(quoted, shared.index[shared == shared.iloc[0]]))}
        raise InputError(Message("the supply point {point} can belong to one member only, not to {members}", **said))


def _own_tariffs(bills: Bills) -> dict[str, Tariff]:
    return {member: tariff for member, tariff in tariffs_of(bills).items() if tariff is not bills.tariff}


def _details(bills: Bills) -> pd.DataFrame:
    stated = _stated(bills).drop(columns="tariff")
    return stated.join(bills.members[["region", "contracted_kw"]].astype({"region": "str"}))


def _rows(bills: Bills, details: pd.DataFrame | None = None) -> pd.DataFrame:
    billed = as_billed(bills).drop(columns=list(DETAILS), errors="ignore")
    return billed.join(_details(bills) if details is None else details, on="member")


def _reread(bills: Bills, rows: pd.DataFrame, options: Options, files: OpenFiles | None = None) -> Bills:
    """Earlier notes stay, but remarks on the figures are made afresh."""
    columns = [_column(name, rows[name]) for name in rows if name in ("member", "month") or rows[name].count()]
    grid = Grid(LOADED, tuple(columns), np.arange(len(rows) + 1) + 1)
    new = bills_from_grids([(LOADED, [grid]), *(files or [])], options)
    fresh = [
        replace(note, file=None, row=None) if note.file == LOADED else note
        for note in new.notes
        if note.file != LOADED or isinstance(note, Remark)
    ]
    kept = (note for note in bills.notes if not isinstance(note, Remark))
    return keep_openings(bills, replace(new, notes=(*kept, *fresh)))


def _column(heading: str, cells: pd.Series) -> Column:
    codes, values = pd.factorize(cells)
    numbers = values.to_numpy() if pd.api.types.is_float_dtype(values) else np.full(len(values), np.nan)
    distinct = Column.of([heading, "", *map(str, values)])
    stored = np.full(len(distinct.texts), np.nan)
    stored[distinct.codes[2:]] = numbers
    return Column(distinct.codes[np.append(0, codes + 2)], distinct.texts, stored)
