"""The one mapping step: which columns and rows hold what a reader is after, and whose they are. In doubt, it asks."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Column, fold, last_where, quoted, unescaped
from lpcore.readers.mapping import Item, MappingQuestion, answered
from lpcore.readers.series import words
from lpcore.readers.series.layout import Layout
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import GIVEN, TAKEN, Flow
from lpcore.readers.series.table import NothingToRead
from lpcore.readers.series.timing import Timing
from lpcore.readers.series.values import Figures
from lpcore.words import Message, Plural

_WHAT = Message("It is not plain what each column holds. Is this proposal right?")


@dataclass(frozen=True, eq=False)
class Roles:
    """Each list of columns in `values` adds up to the series that its key names. The key is "" if nothing there does.

    By row, `member` is a position in `names`, `label` is the row's text of kind, and `wanted` says that it counts.
    `texts` are the columns of text that do not name members.
    """

    values: dict[str, list[int]]
    member: np.ndarray
    names: list[str]
    label: Column | None
    wanted: np.ndarray
    texts: list[int]
    notes: list[Problem] = field(default_factory=list)


def find_roles(timing: Timing, figures: Figures, flow: Flow, options: Options) -> Roles:
    """Propose a role for each column and repeated label, apply the user's answer, and ask if a doubt is left."""
    table, body = timing.table, timing.table.body
    layout = Layout(timing, figures, flow, options)
    answer = "\n".join(filter(None, (options.columns, options.column if "=" in (options.column or "") else None)))
    items = answered(layout.items, answer)
    if (named := next((item.column for item in items if item.role == "names"), None)) != layout.member:
        layout = Layout(timing, figures, flow, options, named, find_member=False)
        items = answered(layout.items, answer)
    if options.column and any(picked := [fold(table.names[i.column]) == fold(options.column) for i in items]):
        items = [
            item
            if item.label or item.role == "names"
            else replace(item, role=flow.plain if pick else "ignore", sure=True)
            for item, pick in zip(items, picked, strict=True)
        ]
    if not all(item.sure for item in items):
        doubts = [table.names[item.column] for item in items if not item.sure and item.label is None]
        one_of_several = layout.member is not None and len(doubts) > 1 and not options.columns
        headings = [" ".join(filter(None, (table.owners.get(at), name))) for at, name in enumerate(table.names)]
        question = MappingQuestion(_WHAT, headings, body, items, option="column" if one_of_several else "columns")
        question.choices = {name: name for name in doubts} if one_of_several else question.choices
        raise question
    return _chosen(layout, items)


def _chosen(layout: Layout, items: list[Item]) -> Roles:
    """What the roles come to for this reader."""
    timing, flow, label = layout.timing, layout.flow, layout.label
    table, body = timing.table, timing.table.body
    columns, labels = ([item for item in items if (item.label is None) == plain] for plain in (True, False))
    # Beside total use goes production, and beside what the grid gave goes what it got.
    beside = flow.plain == "use" and flow.roles == GIVEN
    order = GIVEN[::-1] if beside and not any(item.role == "use" for item in labels or columns) else flow.roles

    def best(rivals: list[Item], order: tuple[str, ...]) -> list[Item]:
        role = next((role for role in order if role != "member" and any(item.role == role for item in rivals)), None)
        return [item for item in rivals if item.role == role or (item.role == "member" and "member" in order)]

    by_owner, values = defaultdict(list), defaultdict(list)
    for item in columns:
        by_owner[table.owner(item.column)].append(item)
    read = [
        (owner, item) for owner, own in by_owner.items() for item in best(own, TAKEN if labels and beside else order)
    ]
    for owner, item in read:
        heading = words.without_unit(table.names[item.column]).removeprefix("'") or item.key
        heading = item.key if item.role == "price" and heading in values else heading
        values[owner or (heading if item.role in ("member", "price") else "")].append(item.column)
    kept = best(labels, order)
    if not read or (labels and not kept):
        others = [
            item.label or table.names[item.column]
            for item in (labels if read else columns)
            if item.role in (*TAKEN, *GIVEN)
        ]
        left = [quoted(item.label or table.names[item.column]) for item in (labels if read else [])]
        if any(others):
            raise NothingToRead(flow.opposite(headings=list(map(quoted, others))), body.file)
        raise NothingToRead(
            Message("{problem}: {reason}", problem=flow.no_column, reason=left) if left else flow.no_column, body.file
        )

    notes: list[Problem] = []
    taken = {item.column for _, item in read}
    if left := [
        quoted(table.names[i.column])
        for i in columns
        if i.column not in taken and "use" in i.roles and i.role != "names"
    ]:
        notes.append(Problem(Message("columns left out: {headings:12}", headings=list(dict.fromkeys(left))), body.file))
    for headings in ([quoted(table.names[at]) for at in group] for group in values.values() if len(group) > 1):
        notes.append(body.problem(Message("columns added up: {headings}", headings=headings)))
    member, names = _row_members(timing, layout.member, notes)
    wanted = np.ones(len(body), dtype=bool)
    if label:
        wanted = label.where(label.texts.isin([item.label for item in kept]))
        if own := [str(item.label) for item in kept if item.role in ("member", "price")]:
            member = label.map(lambda text: own.index(text) + 1 if text in own else 0, np.int32)
            names = ["", *unescaped(pd.Index(own, dtype="str"))]
        if not wanted.all():
            cause = Plural(
                "{count:,} row marked {labels} was left out",
                "{count:,} rows marked {labels} were left out",
                int((~wanted).sum()),
                labels=list(map(quoted, label.take(~wanted).distinct)),
            )
            notes.append(Problem(cause, body.file))
    values_read = {name: timing.slots or group for name, group in values.items()}
    return Roles(values_read, member, names, label, wanted, layout.texts, notes)


def _row_members(timing: Timing, position: int | None, notes: list[Problem]) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the names."""
    body = timing.table.body
    if position is None:
        return np.zeros(len(body), dtype=np.int32), [""]
    column = body.columns[position]
    codes = column.codes
    if column.blank[0]:
        raise InputError([body.problem(Message("the member is missing"), 0)])
    if column.blank.any():
        cause = Message("rows without a member were given the one above")
        notes.append(body.problem(cause, int(np.argmax(column.blank))))
        codes = codes[last_where(~column.blank)]
    if column.texts.str.fullmatch(r"\d[.,]\d+E\+\d+").any():
        notes.append(body.problem(Message("a spreadsheet has rounded the members' codes, and may have merged some"), 0))
    same, names = pd.factorize(unescaped(column.texts))
    return same[codes].astype(np.int32), names.tolist()
