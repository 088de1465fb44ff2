"""What the readers tell a user reaches the screen in the user's language."""

import gettext
import re

import pandas as pd
import pytest

from lpcore import words
from lpcore.errors import InputError, Problem
from lpcore.readers.meters import read_meters
from lpcore.readers.production import read_production
from lpcore.readers.questions import Question
from lpcore.readers.source import Source
from lpcore.readers.weather import read_weather
from lpcore.words import Message, say


class Capitals(gettext.NullTranslations):
    def gettext(self, message):
        return re.sub(r"(\{.*?\})|[a-z]", lambda found: found[1] or found[0].upper(), message)

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


@pytest.fixture
def capitals(monkeypatch):
    """A language that is English in capitals, so that an unmarked word stands out."""
    monkeypatch.setattr(words, "_catalogue", lambda code: Capitals())


def hourly(heading, values):
    times = pd.date_range("2025-06-01", periods=len(values), freq="h")
    return Source("A", "\n".join([heading, *(f"{t},{v}" for t, v in zip(times, values, strict=True))]).encode())


def test_an_error_is_said_line_by_line_without_flags(request):
    error = InputError(Problem(Message("no year"), "{A}", row, flag="--year YEAR") for row in range(1, 53))
    request.getfixturevalue("capitals")
    assert say(error).splitlines()[::50] == ["{A}, ROW 1: NO YEAR", "... AND 2 MORE"]
    assert str(error).splitlines()[0] == "{A}, row 1: no year (answer with --year YEAR)"


def test_a_question_and_its_choices_are_translated(request):
    with pytest.raises(Question, match=r"--negatives zero\|gap") as asked:
        read_meters(hourly("time,kwh", [1, -1, 2, 1]), "UTC")
    request.getfixturevalue("capitals")
    assert say(asked.value) == "A, ROW 3: THIS VALUE IS NEGATIVE. WHAT DO NEGATIVE VALUES MEAN?"
    assert all(say(title).isupper() for title in asked.value.choices.values())


@pytest.mark.parametrize(
    "read, file",
    [
        (read_meters, hourly("date,value", [1, 2, "", 1, 2, 1])),
        (read_production, hourly("date,value", [0, -1, 2, 1, 2, 1])),
        (read_weather, hourly("date,ghi", [0, 10, 20, 10, 20, 10])),
    ],
)
def test_notes_are_translated_whole(read, file, request):
    notes = read(file, "UTC").notes
    request.getfixturevalue("capitals")
    assert notes
    assert [say(note) for note in notes if not say(note).replace("Jun", "").isupper()] == []
