"""Which tables of a set of files hold bills, why the others do not, and the entries of them all."""

from collections import defaultdict
from itertools import takewhile

import numpy as np
import pandas as pd

from lpcore.community.timeline import month_of
from lpcore.errors import InputError
from lpcore.readers.billing.blocks import find_blocks
from lpcore.readers.billing.context import Context
from lpcore.readers.billing.details import lists_members, with_details
from lpcore.readers.billing.entries import entries_of
from lpcore.readers.billing.figures import meter_constant
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.roles import assign_roles
from lpcore.readers.billing.table import ColumnsQuestion, Field, Table
from lpcore.readers.cells import Grid, fold, quoted
from lpcore.readers.findings import Findings, left_out
from lpcore.readers.headers import Word, find_list
from lpcore.readers.numbers import is_number, marks_in
from lpcore.readers.questions import Question
from lpcore.words import Message

OpenFiles = list[tuple[str, list[Grid]]]
"""Each file's name and its grids."""
LOADED = Message("the bills loaded before")
"""The name of a grid that lpcore wrote itself, to which the user's answers about their files do not apply."""


def layouts_in(files: OpenFiles, options: Options) -> list[ColumnsQuestion]:
    """What the columns of each layout among these files are taken for, also where they cannot be read."""
    lexicon, layouts = Lexicon(options.bands), dict[tuple[str, ...], Table]()
    for name, grids in files:
        for table in _tables(name, grids, options, lexicon, Findings()):
            layouts.setdefault(tuple(field.key for field in table.fields), table)
    return [ColumnsQuestion(Message("This is what each column was taken for."), table) for table in layouts.values()]


def read_entries(files: OpenFiles, options: Options, lexicon: Lexicon, findings: Findings) -> pd.DataFrame:
    """The entries of all tables of energy, with what any lists of members add."""
    own, tables = Options(options.tariff, decimal="point", figures="energy"), list[Table]()
    for name, grids in files:
        tables += _usable(_tables(name, grids, own if name == LOADED else options, lexicon, findings), grids, findings)
    for name in () if findings.faults else options.columns:
        if not any(f.is_called(name) or f.is_called(name.partition(">")[0]) for table in tables for f in table.fields):
            raise InputError(Message("no column is headed {heading}", heading=quoted(name)))
    lists, tables = [table for table in tables if not table.energy], [table for table in tables if table.energy]
    findings.faults += [error.problems[0] for error in map(_why_not_bills, [] if tables else lists) if error]
    _use_named_bands(tables)
    if not any(map(len, frames := _read_tables(tables, findings))):
        findings.stop_at_faults()
        cause = Message("there are no bills: no row has a period and its energy. Hourly figures are meter readings")
        raise InputError(cause, files[0][0] if files else None)
    entries = pd.concat(frames, ignore_index=True)
    for table in lists:
        entries = with_details(entries, table)
    return entries


def _tables(name: str, grids: list[Grid], options: Options, lexicon: Lexicon, findings: Findings) -> list[Table]:
    """The file's tables of figures, and its lists of words alone, which have a heading of members."""

    def names_members(text: str) -> Word:
        return lexicon.word(text) if lexicon[text].has("name", "surname", "supply", "code") else Word(0)

    stacked: dict[Table, bool] = {}
    for grid in grids:
        blocks = find_blocks(grid, lexicon)
        for block in blocks or filter(None, [find_list(grid, names_members)]):
            if not (table := assign_roles(Table(block, options, lexicon, findings))).energy or blocks:
                stacked[table] = len(blocks) > 1
    several = len({table.body.sheet for table in stacked if table.energy}) > 1
    for table in stacked:
        table.context = Context(table.block, name, stacked[table], several, lexicon)
    return list(stacked)


def _usable(tables: list[Table], grids: list[Grid], findings: Findings) -> list[Table]:
    """One file's tables of energy and lists of members. Anything else is noted, or a fault if that is all."""
    cause = Message("no table of bills was found: it needs headings, such as member, month and kWh, above the figures")
    usable, skipped = [], [grid.error(cause) for grid in grids if all(t.body.file != grid.file for t in tables)]
    for table in tables:
        if not lists_members(table) and (error := _why_not_bills(table)):
            skipped.append(error)
        elif table.energy and (doubt := _doubt(table)):
            raise ColumnsQuestion(doubt, table)
        else:
            usable.append(table)
            _report_columns(table)
    findings.notes += [note for grid in grids for note in grid.notes]
    if not usable and (questions := [error for error in skipped if isinstance(error, ColumnsQuestion)]):
        raise max(questions, key=lambda question: len(question.rows))
    problems = [error.problems[0] for error in skipped]
    if usable:
        findings.notes += map(left_out, problems)
    else:
        findings.faults += problems
    return usable


def _why_not_bills(table: Table) -> InputError | None:
    """What keeps the table from being read as bills, if anything does. It is a question if an answer can help."""
    headings, title = {fold(field.key) for field in table.fields}, table.context.not_energy
    figures = [field for field in table.having("ignore") if field.numeric]
    unknown = [field for field in figures if not field.meaning.not_energy]
    if "pdr" in headings and "pod" not in headings:
        cause = Message("this is a gas file, not electricity")
    elif table.energy:
        if not title or any(field.chosen or field.meaning.has("use") for field in table.energy):
            return None
        cause = Message("{title} says that these figures are not electricity used", title=quoted(title))
    elif figures and all(field.meaning.has("money") for field in figures):
        cause = Message("{heading} is money, not energy: the bills must give kWh", heading=quoted(figures[0].key))
    elif not unknown and (made := [field for field in figures if field.meaning.has("produced")]):
        cause = Message("{heading} is energy produced or fed in, not used", heading=quoted(made[0].key))
    else:
        if unknown:
            unknown[0].guess = "energy"
        cause = Message('no column holds energy in kWh: head it "kWh" or with its band, or say which column it is')
        bare = Message("the columns have no headings: add a row of them, or say what each column is")
        return ColumnsQuestion(cause if any(field.levels for field in table.fields) else bare, table)
    return table.body.error(cause)


def _doubt(table: Table) -> str | None:
    """What to ask, where members or their use rest on a guess."""
    if guesses := [field for field in table.fields if field.guess]:
        headings = [quoted(field.key) for field in guesses]
        if guesses[0].guess == "member":
            return Message("Does {heading} name the member of each row?", heading=headings[0])
        return Message("What do {headings:6} hold? They may be members, or other quantities.", headings=headings)
    title, seen = table.context.production, dict[object, Field]()
    if title and not any(f.chosen or f.member or f.meaning.has("use") or f.meaning.band for f in table.energy):
        for field in table.energy:
            field.guess = "energy"
        return Message("{title} speaks of production. Are these figures use?", title=quoted(title))
    for field in table.energy:
        # Two columns may give one bill's energy only if they agree, or if the user chose both, to be added up.
        other = seen.setdefault(field.slot, field)
        if other is not field and not field.chosen and (other.cells.map(str) != field.cells.map(str)).any():
            other.guess, field.guess = other.meaning.band or "energy", "ignore"
            return Message(
                "{first} and {second} both look like the same energy. Say what each is: "
                "two columns of energy are added up",
                first=quoted(other.key), second=quoted(field.key),
            )  # fmt: skip
    return None


def _report_columns(table: Table) -> None:
    ignored = [field for field in table.having("ignore") if field.sample and field.key != "unknown_word"]
    if unused := [quoted(field.key) for field in ignored if field not in meter_constant(table)]:
        table.note(Message("columns not used: {headings:12}", headings=unused))
    if members := list(dict.fromkeys(field.member for field in table.energy if field.member)):
        table.note(Message("headings read as members' names: {headings:12}", headings=list(map(quoted, members))))
    # An unquoted decimal comma splits a number in two, and pushes the row past its headings.
    beyond = takewhile(lambda field: not field.levels and not field.chosen, reversed(table.fields))
    numbers = [is_number(field.cells) for field in beyond if field.role == "ignore"]
    if numbers and table.body.separator == "," and any(field.levels for field in table.fields):
        cause = Message("the row has more cells than there are headings: a number with a comma needs quotes around it")
        table.refuse(cause, np.any(numbers, axis=0))


def _use_named_bands(tables: list[Table]) -> None:
    """A sheet or file called "F1" holds that band only if another holds another band of the same members."""
    by_members = defaultdict(list)
    for table in (table for table in tables if table.context.named_band and not table.context.band):
        if not any(field.meaning.has("total") for field in table.energy):
            members = [field.top[:1] for field in table.having("member", "id")]
            by_members[str(members or table.energy[0].member or table.context.member)].append(table.context)
    for contexts in by_members.values():
        for context in contexts if len({context.named_band for context in contexts}) > 1 else []:
            context.band = context.named_band


def _read_tables(tables: list[Table], findings: Findings) -> list[pd.DataFrame]:
    """A table that lacks a decimal mark or a year is read again with the others', if they agree."""
    frames, years, decimal, waiting = dict[Table, pd.DataFrame](), dict[int, int](), None, list(tables)
    for turn, table in enumerate(waiting):
        if turn == len(tables):
            marks = marks_in([field.cells for table in tables for field in table.energy])
            decimal = marks.pop() if len(marks) == 1 else None
            months = sorted({month for own in frames.values() for month in month_of(own["start"].unique()).tolist()})
            if months and months[-1] - months[0] < 12:  # The others lie in one year, or else it must start as they do.
                year, first = divmod(months[0], 12)
                years = dict.fromkeys(range(1, 13) if months[-1] // 12 == year else [first + 1], 1970 + year)
        try:
            frames[table] = entries_of(table, decimal, years)
        except Question:
            if turn >= len(tables):
                raise
            waiting.append(table)
        except InputError as error:
            findings.faults += error.problems
    return [frames[table] for table in tables if table in frames]
