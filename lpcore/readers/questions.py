"""An ambiguity that only the user can settle."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from lpcore.errors import InputError, Problem
from lpcore.words import Message


def require_choices(answers: object, choices: Mapping[str, Mapping[str, str]]) -> None:
    """Refuse an attribute of `answers` that is neither None nor among its choices."""
    for option, allowed in choices.items():
        if (answer := getattr(answers, option)) not in (None, *allowed):
            raise InputError(
                Message(
                    "{option} must be one of {choices}, not {answer}",
                    option=option,
                    choices=", ".join(allowed),
                    answer=repr(answer),
                )
            )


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
        values = "|".join(choices) if 0 < len(choices) <= 8 else option.upper()
        super().__init__([Problem(question, file, row, flag=f"--{option.replace('_', '-')} {values}")])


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
