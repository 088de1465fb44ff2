"""Collect every fault and remark, so that the user gets them all at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem, Remark
from lpcore.readers.cells import quoted
from lpcore.words import Message, Plural

Cause = str | Callable[[int], str]
_ROW_BITS = 32
_LISTED_FAULTS, _LISTED_NOTES = 2000, 200


@dataclass
class Findings:
    """A *place* is a file and a row in one integer, so that it can travel in a table beside the figures."""

    faults: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    files: dict[str, int] = field(default_factory=dict)

    def places(self, file: str, rows: np.ndarray) -> np.ndarray:
        """The places of these row numbers."""
        return (self.files.setdefault(file, len(self.files)) << _ROW_BITS) + rows.astype(np.int64)

    def at(self, place: int, cause: str) -> Problem:
        """A problem at a place."""
        file, row = divmod(int(place), 1 << _ROW_BITS)
        return Problem(cause, list(self.files)[file], row)

    def is_in(self, file: str, places: np.ndarray) -> np.ndarray:
        """Whether each place is in this file."""
        return places >> _ROW_BITS == self.files.get(file, -1)

    def other(self, place: int, seen_from: int) -> str:
        """A second place, as a value for a message about the first."""
        there = self.at(place, "")
        if there.file == self.at(seen_from, "").file:
            return Message("row {row}", row=there.row)
        return Message("row {row} of {file}", row=there.row, file=there.file)

    def refuse(self, places: np.ndarray, where: np.ndarray, cause: Cause) -> None:
        """A fault at each place where the mask is true. A function `cause` is given the position."""
        self.faults += self._listed(places, where, cause, _LISTED_FAULTS)

    def note(self, places: np.ndarray, where: np.ndarray, cause: Cause) -> None:
        """Like `refuse`, for what was dropped, assumed or found odd."""
        self.notes += self._listed(places, where, cause, _LISTED_NOTES)

    def note_once(self, places: np.ndarray, where: np.ndarray, cause: str) -> None:
        """One note for all the places where the mask is true, at the first of them."""
        if where.any():
            self.notes.append(self.at(places[where.argmax()], cause))

    def remark(self, places: np.ndarray, where: np.ndarray, topic: str, members: pd.Series, cause: Cause) -> None:
        """Like `note`, on the figures of the member in each row. `topic` says it once for them all."""
        rows = np.flatnonzero(where)[:_LISTED_NOTES]
        for name, note in zip(members.iloc[rows], self._listed(places, where, cause, _LISTED_NOTES), strict=True):
            self.notes.append(
                Remark(
                    Message("{member}: {remark}", member=quoted(name), remark=note.cause),
                    note.file,
                    note.row,
                    topic,
                    name,
                )
            )

    def _listed(self, places: np.ndarray, where: np.ndarray, cause: Cause, most: int) -> list[Problem]:
        found = np.flatnonzero(where)
        listed = [self.at(places[i], cause if isinstance(cause, str) else cause(i)) for i in found[:most]]
        if len(found) > most:
            listed[-1] = self.at(
                places[found[most - 1]],
                Plural(
                    "{cause} (and {count:,} more alike)",
                    "{cause} (and {count:,} more alike)",
                    len(found) - most,
                    cause=listed[-1].cause,
                ),
            )
        return listed

    def stop_at_faults(self) -> None:
        """Raise the faults, if any, by file and row."""
        if self.faults:
            raise InputError(sorted(dict.fromkeys(self.faults), key=lambda fault: (fault.file or "", fault.row or 0)))
