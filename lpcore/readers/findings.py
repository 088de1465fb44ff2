"""Collect every fault and remark, so that the user gets them all at once."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem, Remark
from lpcore.readers.cells import for_row, quoted
from lpcore.words import Message, Plural

Places: TypeAlias = np.ndarray | pd.DataFrame
"""A place for each row, or a frame that has them in its column `place`."""
Mask: TypeAlias = np.ndarray | pd.Series
_ROW_BITS, _LISTED_FAULTS, _LISTED_NOTES = 32, 2000, 200


def alike(cause: str, count: int) -> str:
    """What is said of the first of `count` cases."""
    more = Plural("{cause} (and {count:,} more alike)", "{cause} (and {count:,} more alike)", count - 1, cause=cause)
    return more if count > 1 else cause


def left_out(problem: Problem) -> Problem:
    """The note on a file or sheet that could not be read, among others that could."""
    return Problem(Message("left out: {cause}", cause=problem.cause), problem.file, problem.row)


@dataclass
class Findings:
    """A *place* is a file and a row in one integer, so that it can travel in a table beside the figures.

    `roles` are those of the series that were met, whether or not they were read.
    """

    faults: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    files: dict[str, int] = field(default_factory=dict)
    roles: set[str] = field(default_factory=set)
    tallies: dict[tuple[str, int], list[int]] = field(default_factory=lambda: defaultdict(list))

    def places(self, file: str, rows: np.ndarray) -> np.ndarray:
        """The places of these row numbers."""
        return (self.files.setdefault(file, len(self.files)) << _ROW_BITS) + rows.astype(np.int64)

    def where(self, place: int) -> tuple[str, int]:
        """A place's file and row."""
        file, row = divmod(int(place), 1 << _ROW_BITS)
        return list(self.files)[file], row

    def is_in(self, file: str, places: np.ndarray) -> np.ndarray:
        return places >> _ROW_BITS == self.files.get(file, -1)

    def other(self, place: int, seen_from: int) -> str:
        """A place in words, for a message about another."""
        (file, row), here = self.where(place), self.where(seen_from)[0]
        return Message("row {row}", row=row) if file == here else Message("row {row} of {file}", row=row, file=file)

    def refuse(self, places: Places, rows: Mask, cause: Message) -> None:
        """A fault in each of these rows. The cause may have values for `Each`."""
        self.faults += self._listed(places, rows, cause, _LISTED_FAULTS)

    def note(self, places: Places, rows: Mask, cause: Message) -> None:
        """Like `refuse`, for what was dropped, assumed or found odd."""
        self.notes += self._listed(places, rows, cause, _LISTED_NOTES)

    def note_once(self, places: Places, rows: Mask, cause: Message) -> None:
        """One note for all these rows, at the first of them."""
        self.note(places, rows & (np.cumsum(rows) == 1), cause)

    def tally(self, places: np.ndarray, cause: str) -> None:
        """Count these places towards one note for each file."""
        for place in places.tolist():
            self.tallies[cause, place >> _ROW_BITS].append(place)

    def remark(self, bills: pd.DataFrame, rows: Mask, topic: str, cause: Message) -> None:
        """Like `note`, on the figures of the `member` in each row. `topic` says it once for them all."""
        names = bills["member"].iloc[np.flatnonzero(rows)[:_LISTED_NOTES]]
        for name, note in zip(names, self._listed(bills, rows, cause, _LISTED_NOTES), strict=True):
            remark = Message("{member}: {remark}", member=quoted(name), remark=note.cause)
            self.notes.append(Remark(remark, note.file, note.row, topic, name))

    def _listed(self, places: Places, rows: Mask, cause: Message, most: int) -> list[Problem]:
        found = np.flatnonzero(rows).tolist()
        places = places["place"].to_numpy() if isinstance(places, pd.DataFrame) else places
        return [
            Problem(alike(for_row(cause, row), len(found) - most + 1 if count == most else 1), *self.where(places[row]))
            for count, row in enumerate(found[:most], 1)
        ]

    def all_notes(self) -> tuple[Problem, ...]:
        counted = [Problem(alike(cause, len(at)), *self.where(min(at))) for (cause, _), at in self.tallies.items()]
        return tuple(dict.fromkeys(self.notes + counted))

    def stop_at_faults(self) -> None:
        """Raise the faults, if any, by file and row."""
        if self.faults:
            raise InputError(sorted(dict.fromkeys(self.faults), key=lambda fault: (fault.file or "", fault.row or 0)))
