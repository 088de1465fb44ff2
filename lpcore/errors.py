"""What lpcore tells a user about their input."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lpcore.digits import spaced

Progress = Callable[[float, str], None]
"""Called during slow work with the share done (0 to 1) and what is under way."""

_PROBLEMS_IN_MESSAGE = 50


def no_progress(share: float, step: str) -> None:
    """The `Progress` that tells nobody."""


@dataclass(frozen=True)
class Problem:
    """A fault in, or a remark on, the input. `row` counts from 1, as a spreadsheet shows it."""

    cause: str
    file: str | None = None
    row: int | None = None

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, f"row {self.row}" if self.row else None) if part)
        return f"{place}: {self.cause}" if place else self.cause


@dataclass(frozen=True)
class Remark(Problem):
    """A note on a member's figures, unlike one on how a file was read.

    `topic` is a whole sentence that holds for every member with this kind of remark, and is said once for them all.
    """

    topic: str = ""
    member: str | None = None


def by_topic(notes: Iterable[Problem]) -> dict[str, list[Problem]]:
    """The notes under their topics, in order of first appearance. Those without one are under the empty text."""
    topics: dict[str, list[Problem]] = {}
    for note in notes:
        topics.setdefault(note.topic if isinstance(note, Remark) else "", []).append(note)
    return topics


class InputError(ValueError):
    """Input that cannot be used. The message is fit to show, and `problems` holds every fault found."""

    def __init__(self, cause: str | Iterable[Problem], file: str | None = None, row: int | None = None) -> None:
        self.problems = (Problem(cause, file, row),) if isinstance(cause, str) else tuple(cause)
        lines = [str(problem) for problem in self.problems[:_PROBLEMS_IN_MESSAGE]]
        if len(self.problems) > _PROBLEMS_IN_MESSAGE:
            lines.append(f"... and {len(self.problems) - _PROBLEMS_IN_MESSAGE} more")
        super().__init__("\n".join(lines))


def require_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a setting outside `low`..`high`, or one that is not a number."""
    if not low <= value <= high:
        least, most, given = (spaced(number, ".10g") for number in (low, high, value))
        raise InputError(f"{name} must be between {least} and {most}{unit}, not {given}")
