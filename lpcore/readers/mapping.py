"""The role of each column and repeated label of a table: what a reader proposes, and what the user answers.

An answer is a text such as `Pobór=use;Temp=ignore`, with one line for each layout. A line holds for every file that
has the headings it names, and what it leaves out keeps the proposed role.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lpcore.errors import InputError
from lpcore.readers.cells import Grid, column_letter, fold, quoted
from lpcore.readers.questions import Question, require_choice
from lpcore.words import Message

ROLES = {
    "use": Message("Electricity use"),
    "import": Message("Taken from the grid"),
    "member": Message("Use by the member in the heading"),
    "production": Message("Production"),
    "export": Message("Fed into the grid"),
    "price": Message("Price"),
    "names": Message("Names the member of each row"),
    "ignore": Message("Leave out"),
}
"""Columns that share a role are added up, as phases or tariffs are, except those of `member`."""
PROPOSED, ASK = "proposed", "ask"
"""Answers that accept every proposal, and that raise the question even where there is no doubt."""
_ROWS_SHOWN = 8


@dataclass(frozen=True)
class Item:
    """The `column` at this position, or the rows that have `label` in it, with the `role` proposed among `roles`.

    `key` names it in an answer. It is not `sure` if the role is a guess.
    """

    key: str
    column: int
    role: str
    roles: tuple[str, ...]
    sure: bool = True
    label: str | None = None


class MappingQuestion(Question):
    """What does each column hold? `rows` are the first ones under `headings`, and `items` are the proposal.

    Columns without an item, such as the times, are settled. `titles` has each role in plain words.
    """

    def __init__(
        self, question: str, headings: Sequence[str], body: Grid, items: Sequence[Item],
        titles: Mapping[str, str] = ROLES, option: str = "columns",
    ) -> None:  # fmt: skip
        self.headings, self.items, self.titles = tuple(headings), tuple(items), dict(titles)
        # The same for all files that one answer serves.
        self.layout = tuple(item.key for item in items if item.label is None)
        self.rows = tuple(tuple(body.row(position)) for position in range(min(len(body), _ROWS_SHOWN)))
        super().__init__(question, option, {PROPOSED: Message("Read it as proposed")}, body.file)

    def answer(self, roles: Mapping[str, str] | None = None) -> str:
        """The proposal with these roles, by key, as a line of the answer."""
        return ";".join(f"{item.key}={(roles or {}).get(item.key, item.role)}" for item in self.items)

    def flag(self, option: str) -> str:
        roles = "|".join(dict.fromkeys(role for item in self.items for role in item.roles))
        return f"--{option.replace('_', '-')} {for_shell(self.answer())}, each of {roles}"


def for_shell(answer: str) -> str:
    """In double quotes, without the signs that a shell would act on there."""
    return '"' + re.sub(r'["$`\\!]', " ", answer) + '"'


def as_key(text: str) -> str:
    """A heading or label without the signs that part an answer."""
    return re.sub("[;=>]", " ", text)


def column_keys(headings: Sequence[str]) -> list[str]:
    """Each column's key: its heading, with its letter, as in "column C", where that is blank or not its own."""
    counts = Counter(map(_plain, headings))
    keys = list(map(as_key, headings))
    for at, key in enumerate(keys):
        if not key or counts[_plain(headings[at])] > 1:
            keys[at] = f"{key} (column {column_letter(at)})" if key else f"column {column_letter(at)}"
    return keys


def answered(items: Sequence[Item], answer: str | None) -> list[Item]:
    """The items with the roles that the answer gives. All are `sure` once a line of it fits this layout."""
    keys = {_plain(item.key): item for item in items}
    given: dict[str, str] | None = None
    for line in filter(None, map(str.strip, (answer or "").splitlines())):
        pairs = [entry.rpartition("=") for entry in line.split(";") if entry.strip() and line not in (PROPOSED, ASK)]
        if not all(key for key, _, _ in pairs):
            raise InputError(Message("{answer} must be like HEADING=ROLE;HEADING=ROLE", answer=quoted(line)))
        roles = {_plain(key): role.strip().lower() for key, _, role in pairs}
        # A file of the same layout need not have every label.
        if line != ASK and all(key in keys or key.partition(">")[0] in keys for key in roles):
            given = (given or {}) | {key: role for key, role in roles.items() if key in keys}
    if given is None:
        return [replace(item, sure=False) for item in items] if ASK in (answer or "").splitlines() else list(items)
    for key, role in given.items():
        require_choice(quoted(keys[key].key), role, keys[key].roles)
    return [replace(item, role=given.get(_plain(item.key), item.role), sure=True) for item in items]


def _plain(key: str) -> str:
    """Without case, accents and punctuation, but for the signs that tell A+ from A-."""
    parts = (part.replace("+", " plus ").replace("-", " minus ").replace("#", " number ") for part in key.split(">"))
    return ">".join(map(fold, parts))
