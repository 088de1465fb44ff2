"""What the labels in each row of readings say: whether it counts, whose it is, and whether it replaces another."""

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import last_where, quoted, unescaped
from lpcore.readers.series import words
from lpcore.readers.series.columns import Flow, Roles
from lpcore.readers.series.options import Options
from lpcore.readers.series.stamps import DAY, parse_stamps
from lpcore.readers.series.table import NothingToRead, Table
from lpcore.readers.series.title import member_in_title
from lpcore.words import Message, Plural


def wanted_rows(table: Table, roles: Roles, flow: Flow, notes: list[Problem]) -> np.ndarray:
    """Leave out the rows that a label marks as the opposite flow, reactive energy or gas."""
    body, names = table.body, table.names
    wanted = np.ones(len(body), dtype=bool)
    for position in roles.labels:
        column = body.columns[position]
        if len(column.texts) > 50 or any(words.has(names[position], kind) for kind in (*words.MEMBER[:4], words.ASIDE)):
            continue
        other = wanted & column.map(lambda text: flow.excludes(text, words.OTHER_ENERGY), bool)
        if other.any():
            kinds = list(map(quoted, column.take(other).distinct))
            notes.append(
                Problem(
                    Plural(
                        "{count:,} row marked {labels} was left out",
                        "{count:,} rows marked {labels} were left out",
                        int(other.sum()),
                        labels=kinds,
                    ),
                    body.file,
                )
            )
            wanted &= ~other
    if not wanted.any():
        raise NothingToRead(Message("{problem}: {reason}", problem=flow.no_readings, reason=notes[-1].cause), body.file)
    return wanted


def row_members(table: Table, roles: Roles, notes: list[Problem]) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the names."""
    body = table.body
    if roles.member is None:
        return np.zeros(len(body), dtype=np.int32), [member_in_title(table) or ""]
    column = body.columns[roles.member]
    codes = column.codes
    if column.blank[0]:
        raise InputError([body.problem(Message("the member is missing"), 0)])
    if column.blank.any():
        notes.append(
            body.problem(Message("rows without a member were given the one above"), int(np.argmax(column.blank)))
        )
        codes = codes[last_where(~column.blank)]
    if column.texts.str.fullmatch(r"\d[.,]\d+E\+\d+").any():
        notes.append(body.problem(Message("a spreadsheet has rounded the members' codes, and may have merged some"), 0))
    same, names = pd.factorize(unescaped(column.texts))
    return same[codes].astype(np.int32), names.tolist()


def row_ranks(table: Table, roles: Roles, options: Options) -> np.ndarray:
    """0 for a row as first sent, and more for one that replaces it: the more, the later it was filed."""
    body = table.body
    replaces = np.zeros(len(body), dtype=bool)
    for position in roles.labels:
        replaces |= body.columns[position].map(lambda text: words.has(text, words.REPLACES), bool)
    rank = replaces.astype(np.int32)
    if replaces.any() and (filed := table.named(words.FILED)):
        days = parse_stamps(body, body.columns[filed[0]], options.date_order or "dmy").day / DAY
        rank *= np.nan_to_num(days, nan=1).astype(np.int32)
    return rank
