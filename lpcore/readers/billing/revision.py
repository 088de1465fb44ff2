"""Change bills that are already read. They go through the reader again, so that every check applies."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.bills import Bills
from lpcore.errors import InputError, Problem, Remark
from lpcore.readers.billing.assembly import bills_from_grids
from lpcore.readers.billing.files import LOADED, OpenFiles
from lpcore.readers.billing.options import Options
from lpcore.readers.cells import Column, Grid
from lpcore.tariffs import Tariff


def as_billed(bills: Bills) -> pd.DataFrame:
    """The bills' table, but with each period in place of the months that it was split into."""
    table = bills.table.reset_index(drop=True)
    if bills.periods is None:
        return table
    periods, day = bills.periods.reset_index(drop=True), pd.Timedelta(days=1)
    first, last = (pd.DatetimeIndex(days).to_period("M").asi8 for days in (periods["start"], periods["end"] - day))
    member, origin = bills.members.index.get_indexer(periods["member"]), bills.months[0].ordinal
    edges = np.zeros((len(bills.members), len(bills.months) + 1), dtype=np.int16)
    np.add.at(edges, (member, first - origin), 1)
    np.add.at(edges, (member, last - origin + 1), -1)
    whole = edges.cumsum(axis=1)[bills.member_of_row, bills.month_of_row] == 0
    dates = periods["start"].dt.strftime("%Y-%m-%d to ") + (periods["end"] - day).dt.strftime("%Y-%m-%d")
    rows = periods.assign(month=dates, estimated=False).join(bills.members, on="member")
    columns = ["member", "month", "category", *(c for c in bills.tariff.columns if c in table or c in periods)]
    columns += [name for name in table if name not in columns]
    joined = pd.concat([table[whole], rows], ignore_index=True).reindex(columns=columns)
    order = joined.assign(member=bills.members.index.get_indexer(joined["member"])).sort_values(["member", "month"])
    return joined.loc[order.index].reset_index(drop=True)


def with_files(bills: Bills, files: OpenFiles, options: Options) -> Bills:
    """The bills together with those in more files. Their tariff stays, unless it has no bands or another is chosen."""
    tariff = options.tariff or (bills.tariff if len(bills.tariff.bands) > 1 else None)
    return _reread(bills, as_billed(bills), files, replace(options, tariff=tariff))


def with_tariff(bills: Bills, tariff: Tariff) -> Bills:
    """The bills under another tariff, whose bands they must name."""
    return _reread(bills, as_billed(bills), [], Options(tariff))


def with_rows(bills: Bills, shown: pd.Index, edited: pd.DataFrame) -> Bills:
    """Put `edited` in place of the rows `shown` of `as_billed`. Its index counts those from 0, and new rows beyond.

    A category changed in one row becomes the member's.
    """
    billed = as_billed(bills)
    position = pd.Series(shown).reindex(edited.index).fillna(len(billed)).astype(int)
    before = billed.reindex(position).set_axis(edited.index)
    changed = edited[edited["category"].notna() & (edited["category"] != before["category"])]
    rows = pd.concat([billed.drop(shown), edited.set_axis(position)]).sort_index(kind="stable")
    category = rows["member"].map(dict(zip(changed["member"], changed["category"], strict=True)))
    rows["category"] = category.where(category.notna(), rows["category"])
    try:
        return _reread(bills, rows, [], Options(bills.tariff))
    except InputError as error:
        whose = [" ".join(rows.iloc[p.row - 2, :2].dropna().astype(str)) if p.row else None for p in error.problems]
        raise InputError(Problem(p.cause, who) for p, who in zip(error.problems, whose, strict=True)) from None


def _reread(bills: Bills, rows: pd.DataFrame, files: OpenFiles, options: Options) -> Bills:
    """Earlier notes stay, but remarks on the figures are made afresh."""
    grid = Grid(LOADED, tuple(_column(str(name), cells) for name, cells in rows.items()), np.arange(len(rows) + 1) + 1)
    new = bills_from_grids([(LOADED, [grid]), *files], options)
    fresh = [n if n.file != LOADED else Remark(n.cause) for n in new.notes if n.file != LOADED or isinstance(n, Remark)]
    return replace(new, notes=(*(note for note in bills.notes if not isinstance(note, Remark)), *fresh))


def _column(heading: str, cells: pd.Series) -> Column:
    codes, values = pd.factorize(cells)
    numbers = values.to_numpy() if pd.api.types.is_float_dtype(values) else np.full(len(values), np.nan)
    distinct = Column.of([heading, "", *map(str, values)])
    stored = np.full(len(distinct.texts), np.nan)
    stored[distinct.codes[2:]] = numbers
    return Column(distinct.codes[np.append(0, codes + 2)], distinct.texts, stored)


def with_corrections(
    grid: Grid, rows: np.ndarray, texts: np.ndarray, left_out: np.ndarray
) -> tuple[Grid, tuple[Problem, ...]]:
    """The grid with `texts` in the first columns of `rows`, less those `left_out`, and a note on each changed row."""
    before = np.array([grid.row(row)[: texts.shape[1]] for row in rows], dtype=object)
    changes = {(rows[r], c): str(texts[r, c]) for r, c in np.argwhere(texts != before)}
    changes |= {(row, column): "" for row in rows[left_out] for column in range(len(grid.columns))}
    notes = tuple(
        grid.problem("left out by you" if row in rows[left_out] else "corrected by you", row)
        for row in sorted({row for row, _ in changes})
    )
    return _with_cells(grid, changes), notes


def _with_cells(grid: Grid, texts: Mapping[tuple[int, int], str]) -> Grid:
    """The grid with other texts at these positions, each a row and a column."""
    columns = list(grid.columns)
    for position in {column for _, column in texts}:
        changes = {row: text.strip() for (row, column), text in texts.items() if column == position}
        columns[position] = columns[position].with_texts(changes)
    return replace(grid, columns=tuple(columns)).trimmed()
