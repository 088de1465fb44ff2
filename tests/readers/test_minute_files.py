import numpy as np
import pandas as pd
import pytest

from lpcore.errors import InputError
from lpcore.readers.minutes import read_minutes
from lpcore.readers.questions import Question
from lpcore.readers.source import Source

TIMES = pd.date_range("2025-01-13", periods=2 * 1440, freq="min")


def read(header, lines, **answers):
    return read_minutes(Source("house.csv", "\n".join([header, *lines]).encode()), "Europe/Rome", **answers)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("time,kw", "{:%Y-%m-%dT%H:%M}+01:00,1.5"),
        ("Data;Ora;Potenza (W)", "{0:%d/%m/%Y;%H:%M};1500,0"),
        ("time,kwh", "{:%Y-%m-%d %H:%M},0.025"),
    ],
)
def test_power_and_energy_give_the_same_kw(header, line):
    kw = read(header, map(line.format, TIMES)).kw
    assert kw.to_numpy() == pytest.approx(np.full(len(TIMES), 1.5))
    assert kw.index[0] == pd.Timestamp("2025-01-13T00:00+01:00")


def test_readings_every_20_seconds_are_averaged():
    times = pd.date_range("2025-01-13", periods=3 * 1440, freq="20s")
    assert read("time,kw", (f"{time},{time.second / 20}" for time in times)).kw.to_numpy()[1:-1] == pytest.approx(1.0)


def test_files_of_one_building_are_joined():
    days = [
        Source(f"{n}.csv", "\n".join(["time,kw", *(f"{t},{n}" for t in TIMES[TIMES.day == n])]).encode())
        for n in (14, 13)
    ]
    assert list(read_minutes(days, "Europe/Rome").hourly["kw"].iloc[[0, -1]]) == pytest.approx([13, 14])


def test_several_meters_and_negative_values_are_asked_about():
    lines = [f"{time},{-1 if row == 7 else 1},2" for row, time in enumerate(TIMES)]
    header = "time,Rossi (kW),Bianchi (kW)"
    with pytest.raises(Question) as which:
        read(header, lines)
    assert list(which.value.choices) == ["Rossi", "Bianchi"]
    assert read(header, lines, member="Bianchi").kw.mean() == pytest.approx(2)
    with pytest.raises(Question, match=r"house\.csv, row 9"):
        read(header, lines, member="Rossi")
    assert read(header, lines, member="Rossi", negatives="zero").kw.iloc[7] == 0
    assert len(read(header, lines, member="Rossi", negatives="gap").kw) == len(TIMES) - 1


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([f"{time},1" for time in TIMES[::15]], "15 minutes apart"),
        ([f"{time},1" for time in TIMES[:100]], "at least 24 hours"),
        ([f"{time},{'oops' if row == 3 else 1}" for row, time in enumerate(TIMES)], "row 5"),
    ],
)
def test_refusals_name_the_file_and_the_cause(lines, message):
    with pytest.raises(InputError, match=rf"house\.csv.*{message}"):
        read("time,kw", lines)


@pytest.mark.parametrize(("unit", "value"), [("Wh", 10), ("W", 3600)])
def test_readings_every_ten_seconds(unit, value):
    rows = [f"{time},{value}" for time in pd.date_range("2025-01-01", periods=3 * 8640, freq="10s")]
    load = read_minutes(Source("logger.csv", "\n".join([f"time,{unit}", *rows]).encode()), "Europe/Rome")
    assert load.kw.to_numpy() == pytest.approx(3.6)
