"""The entries of every table of bills in a set of files."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.timeline import month_of
from lpcore.errors import InputError
from lpcore.readers.billing.blocks import find_blocks
from lpcore.readers.billing.details import with_details
from lpcore.readers.billing.entries import entries_of
from lpcore.readers.billing.fields import having
from lpcore.readers.billing.figures import settle_decimal
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.proposal import ColumnsQuestion
from lpcore.readers.billing.roles import assign_roles
from lpcore.readers.billing.selection import tables_in, why_not_bills
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import Grid, quoted
from lpcore.readers.numbers import marks_in
from lpcore.readers.questions import Question
from lpcore.words import Message

OpenFiles = list[tuple[str, list[Grid]]]
"""Each file's name and its grids."""
LOADED = Message("the bills loaded before")
"""The name of a grid that lpcore wrote itself, to which the user's answers about their files do not apply."""


def layouts_in(files: OpenFiles, options: Options) -> list[ColumnsQuestion]:
    """What the columns of each layout among these files are taken for, also where they cannot be read."""
    lexicon, layouts = Lexicon(options.bands), dict[tuple[str, ...], ColumnsQuestion]()
    for block in (block for _, grids in files for grid in grids for block in find_blocks(grid, lexicon)):
        if (header := tuple(map(str, block.header))) not in layouts:
            cause = Message("This is what each column was taken for.")
            layouts[header] = ColumnsQuestion(cause, block.body, assign_roles(block, options, lexicon), options)
    return list(layouts.values())


def read_entries(files: OpenFiles, options: Options, lexicon: Lexicon, findings: Findings) -> pd.DataFrame:
    """The entries of all tables of energy, with what any lists of members add."""
    own = Options(options.tariff, decimal="point", figures="energy")
    tables: list[Table] = []
    for name, grids in files:
        tables += tables_in(name, grids, own if name == LOADED else options, lexicon, findings)
    for name in () if findings.faults else options.columns:
        if not any(
            field.is_called(name) or field.is_called(name.partition(">")[0])
            for table in tables
            for field in table.fields
        ):
            raise InputError(Message("no column is headed {heading}", heading=quoted(name)))
    lists, tables = [table for table in tables if not table.energy], [table for table in tables if table.energy]
    if not tables:
        findings.faults += [error.problems[0] for error in map(why_not_bills, lists) if error]
    frames = _read_tables(_with_named_bands(tables), findings)
    if not any(map(len, frames)):
        findings.stop_at_faults()
        cause = Message(
            "there are no bills: no row has both a period and its energy. Hourly figures are meter readings"
        )
        raise InputError(cause, files[0][0] if files else None)
    entries = pd.concat(frames, ignore_index=True)
    for table in lists:
        entries = with_details(entries, table)
    flags = {name: entries[name].eq(True) if name in entries else False for name in ("estimated", "replaces")}
    return entries.assign(**flags)


def _with_named_bands(tables: list[Table]) -> list[Table]:
    """A sheet or file called "F1" holds that band only if another holds another band of the same members."""
    named = {}
    for table in tables:
        if (
            table.context.named_band
            and not table.context.band
            and not any(f.meaning.has("total") for f in table.energy)
        ):
            members = [field.top[:1] for field in having(table.fields, "member", "id")]
            named[table] = str(members or table.energy[0].member or table.context.member)
    bands = Counter(members for members, _ in {(members, t.context.named_band) for t, members in named.items()})
    return [
        replace(table, context=replace(table.context, band=table.context.named_band))
        if bands[named.get(table, "")] > 1
        else table
        for table in tables
    ]


def _read_tables(tables: list[Table], findings: Findings) -> list[pd.DataFrame]:
    """A table that lacks a decimal mark or a year is read again with the others', if they agree."""
    frames: dict[Table, pd.DataFrame] = {}

    def read(table: Table, decimal: str | None, years: dict[int, int]) -> None:
        try:
            frames[table] = entries_of(table, settle_decimal(table, decimal), years)
        except Question:
            raise
        except InputError as error:
            findings.faults += error.problems

    unsettled = []
    for table in tables:
        try:
            read(table, None, {})
        except Question:
            unsettled.append(table)
    if unsettled:
        marks = marks_in([field.cells for table in tables for field in table.energy])
        decimal, years = marks.pop() if len(marks) == 1 else None, _years_by_first_month(list(frames.values()))
        for table in unsettled:
            read(table, decimal, years)
    return [frames[table] for table in tables if table in frames]


def _years_by_first_month(frames: list[pd.DataFrame]) -> dict[int, int]:
    """The year in which a table without one starts, if these bills lie in one year or start as it does."""
    months = sorted({int(month) for frame in frames for month in np.unique(month_of(frame["start"].to_numpy()))})
    if not months or months[-1] - months[0] >= 12:
        return {}
    year, first = divmod(months[0], 12)
    return dict.fromkeys(range(1, 13) if months[-1] // 12 == year else [first + 1], 1970 + year)
