"""An ambiguity that only the user can settle."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from lpcore.errors import InputError, Problem
from lpcore.words import Message


def require_choice(option: str, answer: str | None, choices: Collection[str]) -> None:
    """Refuse an answer that is neither None nor among the choices."""
    if answer is not None and answer not in choices:
        named = {"option": option, "choices": ", ".join(choices), "answer": repr(answer)}
        raise InputError(Message("{option} must be one of {choices}, not {answer}", **named))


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

    def settled_by(self, advice: str) -> InputError:
        """The error for a reader that takes no answers."""
        cause = Message("{question} {advice}", question=self.question, advice=advice)
        return InputError([replace(self.problems[0], cause=cause, flag="")])
