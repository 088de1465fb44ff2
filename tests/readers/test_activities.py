import io
from datetime import time

import openpyxl
import pytest

from lpcore.end_uses.devices import shipped_devices
from lpcore.errors import InputError
from lpcore.readers.activities import activity_template, read_activities
from lpcore.readers.source import Source

RAMP = tuple(hour + 0.5 for hour in range(24))
PLAIN = ["hour,cooking", *(f"{hour},{hour}.5" for hour in range(24))]


def read(lines):
    return dict(read_activities(Source("habits.csv", "\n".join(lines).encode())))


def test_the_template_reads_back_as_the_countrys_habits():
    table = read([activity_template("IT")])
    for device, values in shipped_devices().activities("IT").items():
        assert table[device] == pytest.approx(values, abs=0.0051)


@pytest.mark.parametrize(
    "lines",
    [
        PLAIN,
        [PLAIN[0], *PLAIN[:0:-1]],
        [PLAIN[0], ",-", *(f"{hour}.0,{hour}.5" for hour in range(24))],
        ["Abitudini;;", "Ora;Cucina (%);Note", *(f"{hour:02}:00;{hour},5%;ok" for hour in range(24))],
        ["hour,cooking,fridge", *(f"{hour + 1},{hour}.5," for hour in range(24))],
        ["time,cooking", *(f"{hour}:00-{hour + 1}:00,{hour}.5" for hour in range(24))],
        ["time,cooking", *(f"{hour}:{30 * half:02},{hour + half}" for hour in range(24) for half in (0, 1))],
    ],
)
def test_ordinary_layouts_give_the_same_day(lines):
    assert read(lines) == {"cooking": RAMP * 3}


def test_a_workbook_with_times_is_read():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("Hour", "Washing machine"), *((time(hour), hour + 0.5) for hour in range(24))]:
        book.active.append(row)
    book.save(stream)
    assert read_activities(Source("habits.xlsx", stream.getvalue())) == (("washing_machine", RAMP * 3),)


@pytest.mark.parametrize("day_off", ["weekend", "Saturday", "domenica"])
def test_one_day_off_serves_for_both(day_off):
    rows = [f"{day},{hour},{value}" for day, value in (("workday", 1), (day_off, 2)) for hour in range(24)]
    assert read(["day_type,hour,lighting", *rows]) == {"lighting": (1.0,) * 24 + (2.0,) * 48}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([*PLAIN[:3], "2,lots", *PLAIN[4:]], 'habits.csv, row 4: "lots" is not a number'),
        ([*PLAIN[:3], "2,-1", *PLAIN[4:]], 'row 4: "-1" is not a number of zero or more'),
        ([*PLAIN, "25,1"], 'row 26: "25" is not an hour'),
        ([*PLAIN, "3,1"], "row 26: this time is given twice"),
        (PLAIN[:-2], "hours are missing: 22, 23"),
        (["hour,cooking,sauna", "0,1,2"], 'row 1: "sauna" is not a device'),
        (["hour,cooking,cucina", "0,1,2"], "two columns stand for cooking"),
        (["day,hour,cooking", "someday,0,1"], 'row 2: "someday" is not workday'),
        (["hour,cooking", *(f"{hour},0" for hour in range(24))], "cooking is zero at every hour"),
        (["hour,cooking", "0,", "1,"], "figures for any of"),
        (["hour;cooking", "0;1.250", "1;2"], "row 2: .* could be 1250"),
        (["member,month,F1", "a,2025-01,3"], "no table found"),
    ],
)
def test_bad_tables_are_refused_with_the_place_and_cause(lines, message):
    with pytest.raises(InputError, match=message):
        read(lines)
