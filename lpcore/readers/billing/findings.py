"""Collect every fault and remark, so that the user gets them all at once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem, Remark
from lpcore.readers.cells import Column, quoted
from lpcore.words import Message, Plural

Places: TypeAlias = np.ndarray | pd.DataFrame
"""A place for each row, or a frame that has them in its column `place`."""
Mask: TypeAlias = np.ndarray | pd.Series
_ROW_BITS = 32
_LISTED_FAULTS, _LISTED_NOTES = 2000, 200


class Each:
    """A message's value that differs by row: a function of the row's position, or its item, with a text in quotes."""

    def __init__(self, values: Callable[[int], Any] | Column | np.ndarray | pd.Series) -> None:
        self._values = values.array if isinstance(values, pd.Series) else values

    def at(self, row: int) -> Any:
        if callable(self._values):
            return self._values(row)
        value = self._values[row]
        return quoted(value) if isinstance(value, str) else value.item()


@dataclass
class Findings:
    """A *place* is a file and a row in one integer, so that it can travel in a table beside the figures."""

    faults: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    files: dict[str, int] = field(default_factory=dict)

    def places(self, file: str, rows: np.ndarray) -> np.ndarray:
        """The places of these row numbers."""
        return (self.files.setdefault(file, len(self.files)) << _ROW_BITS) + rows.astype(np.int64)

    def where(self, place: int) -> tuple[str, int]:
        """A place's file and row."""
        file, row = divmod(int(place), 1 << _ROW_BITS)
        return list(self.files)[file], row

    def is_in(self, file: str, places: np.ndarray) -> np.ndarray:
        """Whether each place is in this file."""
        return places >> _ROW_BITS == self.files.get(file, -1)

    def other(self, places: np.ndarray, others: np.ndarray) -> Each:
        """For each row, the place of the row that `others` points to."""

        def words(position: int) -> str:
            file, row = self.where(places[others[position]])
            here = file == self.where(places[position])[0]
            return Message("row {row}", row=row) if here else Message("row {row} of {file}", row=row, file=file)

        return Each(words)

    def refuse(self, places: Places, rows: Mask, cause: Message) -> None:
        """A fault in each of these rows. The cause may have values for `Each`."""
        self.faults += self._listed(places, rows, cause, _LISTED_FAULTS)

    def note(self, places: Places, rows: Mask, cause: Message) -> None:
        """Like `refuse`, for what was dropped, assumed or found odd."""
        self.notes += self._listed(places, rows, cause, _LISTED_NOTES)

    def note_once(self, places: Places, rows: Mask, cause: Message) -> None:
        """One note for all these rows, at the first of them."""
        self.note(places, rows & (np.cumsum(rows) == 1), cause)

    def remark(self, bills: pd.DataFrame, rows: Mask, topic: str, cause: Message) -> None:
        """Like `note`, on the figures of the `member` in each row. `topic` says it once for them all."""
        names = bills["member"].iloc[np.flatnonzero(rows)[:_LISTED_NOTES]]
        for name, note in zip(names, self._listed(bills, rows, cause, _LISTED_NOTES), strict=True):
            remark = Message("{member}: {remark}", member=quoted(name), remark=note.cause)
            self.notes.append(Remark(remark, note.file, note.row, topic, name))

    def _listed(self, places: Places, rows: Mask, cause: Message, most: int) -> list[Problem]:
        found, listed = np.flatnonzero(rows).tolist(), []
        places = places["place"].to_numpy() if isinstance(places, pd.DataFrame) else places
        for count, row in enumerate(found[:most], 1):
            values = {name: value.at(row) if isinstance(value, Each) else value for name, value in cause.values.items()}
            said, more = Message.restored(cause.forms, values), len(found) - most
            if count == most and more:
                said = Plural(
                    "{cause} (and {count:,} more alike)", "{cause} (and {count:,} more alike)", more, cause=said
                )
            listed.append(Problem(said, *self.where(places[row])))
        return listed

    def stop_at_faults(self) -> None:
        """Raise the faults, if any, by file and row."""
        if self.faults:
            raise InputError(sorted(dict.fromkeys(self.faults), key=lambda fault: (fault.file or "", fault.row or 0)))
