"""Which tables of a file hold bills, and why the others do not."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from lpcore.errors import InputError
from lpcore.readers.billing.blocks import find_blocks, list_in
from lpcore.readers.billing.context import context_of
from lpcore.readers.billing.details import lists_members
from lpcore.readers.billing.fields import having
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.proposal import ColumnsQuestion
from lpcore.readers.billing.roles import assign_roles
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import Grid, fold, quoted
from lpcore.readers.numbers import is_number
from lpcore.words import Message

_NO_TABLE = Message(
    "no table of bills was found: it needs headings, such as member, month and kWh, above the energy figures"
)


def tables_in(name: str, grids: list[Grid], options: Options, lexicon: Lexicon, findings: Findings) -> list[Table]:
    """The file's tables of energy and lists of members. Anything else is noted, or a fault if that is all."""
    blocks = {block: assign_roles(block, options, lexicon) for grid in grids for block in find_blocks(grid, lexicon)}
    for grid in (grid for grid in grids if all(block.body.file != grid.file for block in blocks)):
        listed = {block: assign_roles(block, options, lexicon) for block in list_in(grid, lexicon)}
        blocks |= {block: fields for block, fields in listed.items() if not having(fields, "energy")}
    sheets = {block.body.sheet for block, fields in blocks.items() if having(fields, "energy")}
    found = {block.body.file for block in blocks}
    tables: list[Table] = []
    skipped = [InputError(_NO_TABLE, grid.file) for grid in grids if grid.file not in found]
    for block, fields in blocks.items():
        table = Table(block.body, fields, context_of(block, name, len(sheets) > 1, lexicon), options, lexicon, findings)
        if not lists_members(table) and (error := why_not_bills(table)):
            skipped.append(error)
            continue
        if table.energy and (doubt := _doubt(table)):
            raise table.question(doubt)
        tables.append(table)
        _report_columns(table)
    findings.notes += [note for grid in grids for note in grid.notes]
    problems = [error.problems[0] for error in skipped]
    if tables:
        findings.notes += [replace(p, cause=Message("left out: {cause}", cause=p.cause)) for p in problems]
    elif questions := [error for error in skipped if isinstance(error, ColumnsQuestion)]:
        raise max(questions, key=lambda question: len(question.rows))
    else:
        findings.faults += problems
    return tables


def _doubt(table: Table) -> str | None:
    """What to ask, where members or their use rest on a guess."""
    guesses, title = [field for field in table.fields if field.guess], table.context.production
    headings = [quoted(field.key) for field in guesses]
    if guesses and guesses[0].guess == "member":
        return Message("Does {heading} name the member of each row?", heading=headings[0])
    if guesses:
        return Message("What do {headings:6} hold? They may be members, or other quantities.", headings=headings)
    if not title or any(f.chosen or f.member or f.meaning.has("use") or f.meaning.band for f in table.energy):
        return None
    for field in table.energy:
        field.guess = "energy"
    return Message("{title} speaks of production. Are these figures use?", title=quoted(title))


def _report_columns(table: Table) -> None:
    if unused := [
        field.key
        for field in having(table.fields, "ignore")
        if field.sample and field is not table.constant and field.key != "unknown_word"
    ]:
        table.note(Message("columns not used: {headings:12}", headings=list(map(quoted, unused))))
    if members := list(dict.fromkeys(field.member for field in table.energy if field.member)):
        table.note(Message("headings read as members' names: {headings:12}", headings=list(map(quoted, members))))
    # An unquoted decimal comma splits a number in two, and pushes the row past its headings.
    beyond = takewhile(lambda field: not field.levels and not field.chosen, reversed(table.fields))
    numbers = [is_number(field.cells) for field in beyond if field.role == "ignore"]
    if numbers and table.body.separator == "," and any(field.levels for field in table.fields):
        cause = Message("the row has more cells than there are headings: a number with a comma needs quotes around it")
        table.findings.refuse(table.places, np.any(numbers, axis=0), cause)


def why_not_bills(table: Table) -> InputError | None:
    """What keeps the table from being read as bills, if anything does. It is a question if an answer can help."""
    headings, title, file = {fold(field.key) for field in table.fields}, table.context.not_energy, table.body.file
    if "pdr" in headings and "pod" not in headings:
        return InputError(Message("the PDR column shows that this is gas, not electricity"), file)
    if table.energy:
        if not title or any(field.chosen or field.meaning.has("use") for field in table.energy):
            return None
        return InputError(
            Message("{title} says that these figures are not electricity used", title=quoted(title)), file
        )
    figures = [field for field in having(table.fields, "ignore") if field.numeric]
    unknown = [field for field in figures if not field.meaning.not_energy]
    if figures and all(field.meaning.has("currency", "price", "amount") for field in figures):
        cause = Message("{heading} is money, not energy: the bills must give kWh", heading=quoted(figures[0].key))
        return InputError(cause, file)
    if not unknown and (made := [field for field in figures if field.meaning.has("made", "sent")]):
        return InputError(
            Message("{heading} is energy produced or fed in, not used", heading=quoted(made[0].key)), file
        )
    if unknown:
        unknown[0].guess = "energy"
    if not any(field.levels for field in table.fields):
        return table.question(Message("the columns have no headings: add a row of them, or say what each column is"))
    return table.question(
        Message('no column holds energy in kWh: head it "kWh" or with its band, or say which column it is')
    )
