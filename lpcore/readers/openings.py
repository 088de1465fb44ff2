"""The user's table of opening hours and yearly closures."""

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.openings import with_openings
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Grid, fold
from lpcore.readers.grids import read_grids
from lpcore.readers.headers import Word, find_list
from lpcore.readers.source import Files, one_source
from lpcore.words import Message

_WORDS = {
    "member": ("member", "name", "supply point", "membro", "socio", "nome", "pod"),
    "opening_hours": ("opening hours", "hours", "orari", "orario", "orari di apertura", "orario di apertura"),
    "closure": ("closure", "yearly closure", "chiusura", "chiusura annuale", "ferie"),
}
_HEADINGS = {fold(word): name for name, words in _WORDS.items() for word in words}
_TIMES = ("opening_hours", "closure")


def read_openings(file: Files, bills: Bills) -> Bills:
    """The bills with the openings in a table that has `member`, and `opening_hours`, `closure` or both.

    A member goes by name or by supply point. The texts are those of `lpcore.community.openings.with_openings`.
    """
    source = one_source(file)
    grid, columns = _table(read_grids(source), source.name)
    rows = range(len(grid))
    table = pd.DataFrame({name: [grid.columns[at][row] for row in rows] for name, at in columns.items()}, rows)
    named = {point: member for member, point in bills.members["supply_point"].dropna().items()}
    table = table.assign(member=table["member"].map(lambda text: named.get(text, text)))
    problems: list[Problem] = []
    for row in rows:
        try:
            with_openings(bills, table.loc[[row]].set_index("member"))
        except InputError as error:
            problems += [grid.problem(problem.cause, row) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return with_openings(bills, table.set_index("member"))


def _table(grids: list[Grid], file: str) -> tuple[Grid, dict[str, int]]:
    """The rows under the first header that has the headings, and each one's column."""
    for grid in grids:
        if table := find_list(grid, lambda text: Word.LABEL if _HEADINGS.get(fold(text)) in _TIMES else Word(0), 20):
            names = [_HEADINGS.get(fold(text)) for text in table.names]
            if "member" in names:
                return table.body, {name: names.index(name) for name in _WORDS if name in names}
    raise InputError(Message("the table needs the columns member, and opening_hours or closure"), file)
