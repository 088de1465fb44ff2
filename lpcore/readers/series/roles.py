"""The one mapping step: which columns and rows hold what a reader is after, and whose they are. In doubt, it asks."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.errors import Problem
from lpcore.readers.cells import fold, last_where, quoted, unescaped
from lpcore.readers.mapping import ASK, Item, MappingQuestion, answered
from lpcore.readers.series.layout import Layout
from lpcore.readers.series.proposal import GIVEN, TAKEN, Flow, grouped
from lpcore.readers.series.table import NothingToRead, Table
from lpcore.readers.series.words import without_unit
from lpcore.words import Message

NO_COLUMN = {
    "use": Message("no column of electricity use was found beside the times"),
    "production": Message("no column of production was found beside the times"),
    "price": Message("prices need a column of times, and one column headed price, in EUR/MWh"),
}


class Roles:
    """Each list of columns in `values` adds up to the series that its key names. The key is "" if nothing there does.

    By row, `member` is a position in `names`, `label` is the row's text of kind, and `wanted` says that it counts.
    `texts` are the other columns of text.
    """

    def __init__(self, table: Table, flow: Flow) -> None:
        layout, items = _mapped(table, flow)
        self.label, self.texts = layout.label, layout.texts
        columns, labels = ([item for item in items if (item.label is None) == plain] for plain in (True, False))
        # Beside total use goes production, and beside what the grid gave goes what it got.
        beside = flow.plain == "use" and flow.roles == GIVEN
        order = GIVEN[::-1] if beside and not any(item.role == "use" for item in labels or columns) else flow.roles
        by_owner = grouped(columns, lambda item: table.owner(item.column))
        read = [item for own in by_owner for item in _best(own, TAKEN if labels and beside else order)]
        if not read or (labels and not _best(labels, order)):
            cause = _why_nothing(table, flow, labels if read else columns)
            raise NothingToRead([Problem(cause, table.body.file, flag=f"--columns {ASK}")])
        self.values: dict[str, list[int]] = defaultdict(list)
        for item in read:
            name = without_unit(table.names[item.column]) if item.role in ("member", "price") else ""
            name = item.key if item.role == "price" and name in self.values else name
            self.values[table.owner(item.column) or name].append(item.column)
        if left := [quoted(i.key) for i in columns if i not in read and "use" in i.roles and i.role != "names"]:
            table.note(Message("columns left out: {headings:12}", headings=left))
        for group in (group for group in self.values.values() if len(group) > 1):
            table.note(Message("columns added up: {headings}", headings=[quoted(table.names[at]) for at in group]))
        self.member, self.names = _row_members(table, layout.member)
        self.wanted, kept = np.ones(len(table.body), dtype=bool), _best(labels, order)
        if self.label:
            self.wanted = self.label.where(self.label.texts.isin([item.label for item in kept]))
            if own := [str(item.label) for item in kept if item.role in ("member", "price")]:
                self.member = self.label.map(lambda text: own.index(text) + 1 if text in own else 0, np.int32)
                self.names = ["", *unescaped(pd.Index(own, dtype="str"))]
            if left := [quoted(str(item.label)) for item in labels if item not in kept]:
                table.note(Message("the rows marked {labels} were left out", labels=left))


def _mapped(table: Table, flow: Flow) -> tuple[Layout, list[Item]]:
    """Propose a role for each column and repeated label, apply the user's answer, and ask if a doubt is left."""
    column, names = table.options.column or "", table.names
    answer = "\n".join((table.options.columns or "", column if "=" in column else ""))
    items = answered((layout := Layout(table, flow)).items, answer)
    if (named := [item.column for item in items if item.role == "names"][:1]) != layout.member:
        items = answered((layout := Layout(table, flow, named)).items, answer)
    if column and (picked := [item for item in items if fold(names[item.column]) == fold(column)]):
        roles = {item: flow.plain if item in picked else "ignore" for item in items if not item.label}
        items = [i if i.label or i.role == "names" else replace(i, role=roles[i], sure=True) for i in items]
    if all(item.sure for item in items):
        table.roles.update(item.role for item in items)
        return layout, items
    doubts = [names[item.column] for item in items if not item.sure and item.label is None]
    option = "column" if layout.member and len(doubts) > 1 and not table.options.columns else "columns"
    what = Message("It is not plain what each column holds. Is this proposal right?")
    question = MappingQuestion(what, table.headings, table.body, items, option=option)
    question.choices = {name: name for name in doubts} if option == "column" else question.choices
    raise question


def _best(rivals: list[Item], order: tuple[str, ...]) -> list[Item]:
    """Those in the first of these roles that any has, and the members."""
    first = next((role for role in order if role != "member" and any(item.role == role for item in rivals)), None)
    return [item for item in rivals if item.role == first or (item.role == "member" and "member" in order)]


def _why_nothing(table: Table, flow: Flow, items: list[Item]) -> str:
    found = [quoted(item.label or table.names[item.column]) for item in items if item.role in (*TAKEN, *GIVEN)]
    if found and flow.roles == TAKEN:
        return Message(
            "this is energy produced or fed in ({headings:3}), not use: give it as production", headings=found
        )
    if found:
        return Message("this is electricity use ({headings:3}), not production: give it as readings", headings=found)
    found = [quoted(item.label or item.key) for item in items]
    none = NO_COLUMN[flow.roles[0]]
    return Message("{cause}; there is only {headings:6}", cause=none, headings=found) if found else none


def _row_members(table: Table, member: list[int]) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the names."""
    if not member:
        return np.zeros(len(table.body), dtype=np.int32), [""]
    codes = (column := table.body.columns[member[0]]).codes
    table.body.refuse(column.blank[:1], Message("the member is missing"))
    if column.blank.any():
        table.note(Message("rows without a member were given the one above"), int(column.blank.argmax()))
        codes = codes[last_where(~column.blank)]
    if column.texts.str.fullmatch(r"\d[.,]\d+E\+\d+").any():
        table.note(Message("a spreadsheet has rounded the members' codes, and may have merged some"), 0)
    same, names = pd.factorize(unescaped(column.texts))
    return same[codes].astype(np.int32), names.tolist()
