"""What lpcore tells a user about their input."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from lpcore.words import Message, Plural

Progress = Callable[[float, str], None]
"""Called during slow work with the share done (0 to 1) and what is under way."""

_PROBLEMS_IN_MESSAGE = 50


def no_progress(share: float, step: str) -> None:
    """The `Progress` that tells nobody."""


@dataclass(frozen=True)
class Problem:
    """A fault in, or a remark on, the input. `row` counts from 1, as a spreadsheet shows it.

    `flag` is what settles it on the command line, such as `--year YEAR`. Pages have their own controls, and omit it.
    """

    cause: str
    file: str | None = None
    row: int | None = None
    flag: str = field(default="", kw_only=True)

    @property
    def message(self) -> str:
        """The cause with its place, for `say`."""
        if self.file and self.row:
            return Message("{file}, row {row}: {cause}", file=self.file, row=self.row, cause=self.cause)
        if self.row:
            return Message("row {row}: {cause}", row=self.row, cause=self.cause)
        return Message("{file}: {cause}", file=self.file, cause=self.cause) if self.file else self.cause

    def __str__(self) -> str:
        return f"{self.message} (answer with {self.flag})" if self.flag else str(self.message)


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
    """Input that cannot be used. `problems` holds every fault found.

    `say(error)` lists them in the reader's language. `str(error)` is English, and adds the command line's flags.
    """

    def __init__(self, cause: str | Iterable[Problem], file: str | None = None, row: int | None = None) -> None:
        self.problems = (Problem(cause, file, row),) if isinstance(cause, str) else tuple(cause)
        super().__init__("\n".join(self._lines(str)))

    @property
    def message(self) -> str:
        """The problems, one to a line, for `say` or as the cause of another error."""
        lines = {f"line{number}": line for number, line in enumerate(self._lines(lambda problem: problem.message))}
        return Message.restored(("\n".join(f"{{{name}}}" for name in lines),), lines)

    def _lines(self, worded: Callable[[Problem], str]) -> list[str]:
        lines = [worded(problem) for problem in self.problems[:_PROBLEMS_IN_MESSAGE]]
        if more := len(self.problems) - len(lines):
            lines.append(Plural("... and {count} more", "... and {count} more", more))
        return lines


def require_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a setting outside `low`..`high`, or one that is not a number. `name` is a `Message`."""
    if not low <= value <= high:
        raise InputError(
            Message(
                "{name} must be between {low:,.10g} and {high:,.10g}{unit}, not {value:,.10g}",
                name=name, low=low, high=high, unit=unit, value=value,
            )
        )  # fmt: skip
