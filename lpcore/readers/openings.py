"""The user's table of opening hours and yearly closures."""

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.openings import with_openings
from lpcore.errors import InputError, Problem
from lpcore.readers.grids import read_grids
from lpcore.readers.source import Files, one_source
from lpcore.readers.tables import named_tables
from lpcore.readers.words import columns_named
from lpcore.words import Message


def read_openings(file: Files, bills: Bills) -> Bills:
    """The bills with the openings in a table that has `member`, and `opening_hours`, `closure` or both.

    A member goes by name or by supply point. The texts are those of `lpcore.community.openings.with_openings`.
    """
    source = one_source(file)
    for found in named_tables(read_grids(source), "openings", ("opening_hours", "closure"), figures=False):
        if "member" in (columns := columns_named(found.names, "openings")):
            break
    else:
        raise InputError(Message("the table needs the columns member, and opening_hours or closure"), source.name)
    body, problems = found.body, list[Problem]()
    table = pd.DataFrame({name: body.columns[at].map(str) for name, at in columns.items()}).set_index("member")
    table = table.rename({point: member for member, point in bills.members["supply_point"].dropna().items()})
    for row in range(len(table)):
        try:
            with_openings(bills, table.iloc[[row]])
        except InputError as error:
            problems += [body.problem(problem.cause, row) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return with_openings(bills, table)
