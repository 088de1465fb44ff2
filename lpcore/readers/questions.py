"""An ambiguity that only the user can settle."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from lpcore.errors import InputError, Problem
from lpcore.words import Message


def require_choice(option: str, answer: str | None, choices: Collection[str]) -> None:
    """Refuse an answer that is neither None nor among the choices."""
    if answer is not None and answer not in choices:
        given, allowed = repr(answer), ", ".join(choices)
        raise InputError(
            Message("{option} must be one of {choices}, not {answer}", option=option, choices=allowed, answer=given)
        )


def require_choices(answers: object, choices: Mapping[str, Mapping[str, str]]) -> None:
    """The same for each attribute of `answers` that has choices."""
    for option, allowed in choices.items():
        require_choice(option, getattr(answers, option), allowed)


class Question(InputError):
    """A file that can be read in several ways.

    `option` is the reader's keyword argument that settles it, and with dashes the command line's flag. `choices`
    maps each of its values to plain words. `question` and those words are `Message`s, and `problems[0]` is the
    question with its place and its flag.
    """

    def __init__(
        self, question: str, option: str, choices: Mapping[str, str], file: str | None = None, row: int | None = None
    ) -> None:
        self.question, self.option, self.choices = question, option, dict(choices)
        super().__init__([Problem(question, file, row, flag=self.flag(option))])

    def flag(self, option: str) -> str:
        """How the command line answers, where the option has this name."""
        values = "|".join(self.choices) if 0 < len(self.choices) <= 8 else option.upper()
        return f"--{option.replace('_', '-')} {values}"

    def under(self, option: str) -> InputError:
        """The error for a command whose option has another name, such as `meter_unit`."""
        return InputError([replace(self.problems[0], flag=self.flag(option))])


@contextmanager
def without_questions(columns: str) -> Iterator[None]:
    """For readers that take no options: a question becomes advice on how to save the file."""
    try:
        yield
    except Question as question:
        cause = Message(
            "{question} Save the file as {columns}, one row per time, with times like 2025-06-01T12:00+02:00.",
            question=question.question,
            columns=columns,
        )
        raise InputError(cause, question.problems[0].file, question.problems[0].row) from None
