from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lpcore.cli import main
from lpcore.errors import InputError
from lpcore.readers.meters import read_meters
from lpcore.readers.questions import Question
from lpcore.readers.source import Source
from tests.readers.bill_files import xlsx

ROME = "Europe/Rome"
CASES = Path(__file__).parents[1] / "cases" / "meters"
SPRING, AUTUMN = "2025-03-30", "2025-10-26"


def file(*lines, name="readings.csv"):
    return Source(name, "\n".join(lines).encode())


def read(*lines, **answers):
    return read_meters(file(*lines), ROME, **answers)


def hours(readings, member=None):
    kwh = readings.kwh[member or readings.kwh.columns[0]].dropna()
    return {f"{time:%H:%M%z}"[:8]: round(value, 6) for time, value in kwh.items()}


def values(readings):
    return readings.kwh.iloc[:, 0].round(6).tolist()


def notes(readings):
    return "\n".join(map(str, readings.notes))


def asked(*lines, **answers):
    with pytest.raises(Question) as question:
        read(*lines, **answers)
    return question.value.option


def quarters(start, numbers, form="%Y-%m-%d %H:%M,{}", freq="15min"):
    times = pd.date_range(start, periods=len(numbers), freq=freq)
    return [time.strftime(form).format(number) for time, number in zip(times, numbers, strict=True)]


def day_row(day, numbers, before=""):
    return ";".join([before + day, *map(str, numbers)])


PORTALE = "pod;data_lettura;data_ricezione;motivazione;" + ";".join(
    f"{k}{n}" for k in ("ea", "er") for n in range(1, 97)
)
DISTRIBUTOR = "Giorno;" + ";".join(
    f"{time:%H:%M}-{time + pd.Timedelta('15min'):%H:%M}"
    for time in pd.date_range("2025-01-01", periods=96, freq="15min")
)


@pytest.mark.parametrize("expected", sorted(CASES.glob("*/*.expected.csv")), ids=lambda path: path.name)
def test_sample_exports(expected):
    sample = Source("upload", expected.with_name(expected.name.replace(".expected", "")).read_bytes())
    tidy, right = read_meters(sample, expected.parent.name.replace("-", "/")).tidy(), pd.read_csv(expected)
    assert [time.isoformat() for time in tidy["time"]] == right["time"].tolist()
    np.testing.assert_allclose(tidy["kwh"], right["kwh"], atol=6e-4)


@pytest.mark.parametrize(
    "lines",
    [
        ["Zeitstempel;Verbrauch (Wh)", "13.05.2025 00:00;1000", "13.05.2025 01:00;2000"],
        ["date,time,power_W", "05/13/2025,12:00 AM,1000", "05/13/2025,1:00 AM,2000"],
        ["Data;Dalle;Alle;Prelievo kWh;Immissione kWh", "13/05/25;0.00;1.00;1;7", "13/05/25;1.00;2.00;2;7"],
        ["Fecha;Periodo;AE_kWh;AS_KWh;AE_AUTOCONS_kWh", "13/05/2025;00-01;1;5;6", ";01-02;2;5;6"],
        ["Anno;Mese;Giorno;Ora;Energia (MWh)", "2025;5;13;1;0,001", "2025;5;13;2;0,002"],
        ["Interval end,Usage", "2025-05-13 01:00,1", "2025-05-13 02:00,2"],
        ["Time (UTC),kWh", "2025-05-12 22:00,1", "2025-05-12 23:00,2"],
        ["timestamp,kwh", "1747087200,1", "1747090800,2"],
        ["Date,kWh", "45790,1", "45790.0416666667,2"],
        ["time,kwh", "2025-05-12T17:00-05:00,1", "2025-05-12T18:00-05:00,2"],
        ["Report", "From;13/05/2025", "Potenza impegnata;3 kW", "Data;Valore", ";Wh",
         "13 mag 2025 00:00;1000", "13 mag 2025 01:00;2000", "Totale;3000"],
        ["Tue 13/05/2025 00:00,1", "Tue 13/05/2025 01:00,2"],
        ["time;F1;F2;F3", "2025-05-13 00:00;0;0;1", "2025-05-13 01:00;0;2;0"],
        ["time;Zählerstand kWh", "2025-05-13 00:00;10", "2025-05-13 01:00;11", "2025-05-13 02:00;13"],
        ["time,type,value,unit",
         *(f"2025-05-13 0{h}:00,{row}" for h in (0, 1) for row in (f"A+,{h + 1},kWh", "A-,9,kWh", "R,9,kvarh"))],
        ["member,2025-05-13 00:00,2025-05-13 01:00,2025-05-13 02:00", "a,1,2,", "b,3,4,"],
        ["Datum;Wert (kWh);Status", "13.05.2025 00:00;1;W", "13.05.2025 01:00;2;W"],
        ["time,kW Rossi,kW Verdi", "2025-05-13 00:00,1,5", "2025-05-13 00:30,1,5", "2025-05-13 01:00,2,5",
         "2025-05-13 01:30,2,5"],
        ["time,home,office", "2025-05-13 00:00,1,5", "2025-05-13 01:00,2,5"],
        ["Period;kWh", "13/05/2025 00:00 - 13/05/2025 01:00;1", "13/05/2025 01:00 - 13/05/2025 02:00;2"],
        ["id,time,kwh", "1,2025-05-13 00:00,1", "2,2025-05-13 01:00,2"],
    ],
    ids=lambda lines: lines[0],
)  # fmt: skip
def test_layouts(lines):
    readings = read(*lines)
    assert hours(readings) == {"00:00+02": 1, "01:00+02": 2}
    assert f"{readings.kwh.index[0]:%F}" == "2025-05-13"


def test_wide_table_keeps_names_and_drops_the_total():
    readings = read(
        "time,007,=1+1,Casa Verde (Wh),Home 2,Total", "2025-05-13 00:00,1,2,3000,4,10", "2025-05-13 01:00,1,2,3000,,6"
    )
    assert readings.kwh.sum().to_dict() == {"007": 2, "=1+1": 4, "Casa Verde": 6, "Home 2": 4}
    assert '"Total"' in notes(readings)


def test_members_under_an_unknown_header():
    rows = [f"{who},2025-05-13 0{hour}:00,{kwh}" for who, kwh in (("a", 1), ("b", 2)) for hour in range(3)]
    assert read("Abonné,time,kwh", *rows).kwh.sum().to_dict() == {"a": 3, "b": 6}


def test_days_across_and_hours_down():
    rows = [f"{hour:02}:00;{hour % 3};5;6" for hour in range(24)]
    assert values(read("Ora;13/05/2025;14/05/2025;15/05/2025", *rows)) == [0, 1, 2] * 8 + [5] * 24 + [6] * 24


def test_incomplete_hours_are_gaps():
    rows = quarters("2025-05-13", [1, 2, 1, 2, 1, "", 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1])
    readings = read("time,kwh", *rows[:9], *rows[10:])
    assert hours(readings) == {"00:00+02": 6, "03:00+02": 6}
    assert "3 hours were left out" in notes(readings)


def test_every_other_reading_missing_is_no_longer_step():
    rows = quarters("2025-05-13", [1] * 32)
    assert list(hours(read("time,kwh", *rows[:8], *rows[8:16:2], *rows[16:])).values()) == [4] * 6


def test_step_that_changes():
    half_hours = quarters("2025-05-13 00:30", [1000] * 4, "%Y-%m-%dT%H:%M:00+02:00;{}", "30min")
    tens = quarters("2025-05-13 02:10", [600] * 12, "%Y-%m-%dT%H:%M:00+02:00;{}", "10min")
    title = ["Identifiant PRM;Date de debut;Unite", "01234567890123;13/05/2025;W", "Horodate;Valeur"]
    readings = read(*title, *half_hours, *tens)
    assert readings.kwh["01234567890123"].round(6).tolist() == [1, 1, 0.6, 0.6]


def test_whole_days_from_a_quarter_past_to_midnight_mark_ends():
    readings = read("Data;kWh", *quarters("2025-05-13 00:15", [1] * 4 + [2] * 92, "%d/%m/%Y %H:%M;{}"))
    assert values(readings) == [4] + [8] * 23
    assert "end of each interval" in notes(readings)


@pytest.mark.parametrize(
    ("day", "stamps"),
    [
        (SPRING, [1, 3, 4, 5]),
        (SPRING, [1, 2, 4, 5]),
        (AUTUMN, [1, 2, 2, 3, 4]),
        (AUTUMN, [1, 2, 3, 3, 4]),
    ],
)
def test_end_stamps_on_either_convention_across_clock_changes(day, stamps):
    stamps = [*stamps, *range(stamps[-1] + 1, 25)]
    numbers = [position % 7 for position in range(1, len(stamps) + 1)]
    readings = read("fecha;hora;kWh", *(f"{day};{hour:02}:00;{kwh}" for hour, kwh in zip(stamps, numbers, strict=True)))
    assert values(readings) == numbers
    assert f"{readings.kwh.index[0]:%F %H}" == f"{day} 00"


@pytest.mark.parametrize("numbers", [range(1, 24), [1, 2, *range(4, 25)]])
def test_numbered_hours_in_spring(numbers):
    rows = [f"30/03/2025;{hour};{position % 5}" for position, hour in enumerate(numbers, 1)]
    assert values(read("Fecha;Hora;Consumo", *rows)) == [position % 5 for position in range(1, 24)]


def test_distributor_days_of_23_and_25_hours():
    spring = read(DISTRIBUTOR, day_row("30/03/2025", [1] * 8 + [0] * 4 + [2] * 84) + ";")
    assert values(spring) == [4, 4] + [8] * 21
    autumn = read(DISTRIBUTOR, day_row("26/10/2025", [1] * 12 + [0] * 84), day_row("26/10/2025", [0] * 8 + [2] * 88))
    assert values(autumn) == [4] * 3 + [8] * 22


@pytest.mark.parametrize(
    "slots", [[1] * 8 + [2] * 84 + [""] * 4, [1] * 8 + [2] * 84 + [0] * 4, [1] * 8 + [0] * 4 + [2] * 84]
)
def test_portale_consumi_in_spring(slots):
    assert values(read(PORTALE, day_row("30/03/2025;31/03/2025;", slots + [9] * 96, "IT1;"))) == [4, 4] + [8] * 21


def test_96_slots_on_the_long_day_leave_one_hour_open():
    readings = read(PORTALE, day_row("26/10/2025;27/10/2025;", [1] * 192, "IT1;"))
    assert len(readings.kwh) == 25
    assert "02:00+01" not in hours(readings)


def test_replacement_wins_wherever_it_stands_and_gas_is_left_out():
    rows = [
        day_row(f"13/05/2025;{filed}/05/2025;{why}", [kwh] * 96 + [9] * 96, "IT1;")
        for filed, why, kwh in ((20, "Lettura sostitutiva", 3), (14, "", 1), (16, "Lettura sostitutiva", 2))
    ]
    gas = file("PDR;DATA LETTURA;LETTURA", "0123;13/05/2025;100", name="gas.csv")
    readings = read_meters([file(PORTALE, *rows), gas], ROME)
    assert values(readings) == [12] * 24
    assert "gas.csv: left out" in notes(readings)
    with pytest.raises(InputError, match="gas"):
        read_meters(gas, ROME)


def test_register_across_a_gap_a_false_zero_and_a_new_meter():
    totals = [5000, 5001, 5003, "", "", 5010, 5011, 0, 5013, 5014, 5015, 5016, 5017, 2, 3, 4]
    readings = read("time,lettura kWh", *quarters("2025-05-13", totals, freq="h"))
    assert {int(time[:2]): kwh for time, kwh in hours(readings).items()} == {
        0: 1,
        1: 2,
        5: 1,
        8: 1,
        9: 1,
        10: 1,
        11: 1,
        13: 1,
        14: 1,
    }


def test_an_empty_houses_register_stands_still():
    rows = quarters("2025-05-13", range(9000, 9005), "%F %H:%M,5000,{}", "h")
    assert read("time,a (kWh),b (kWh)", *rows).kwh.sum().to_dict() == {"a": 0, "b": 4}


def test_monthly_files_join_and_parallel_ones_do_not():
    def day(date, name):
        return file(DISTRIBUTOR, day_row(date, [1] * 96), name=name)

    files = [day("31/05/2025", "rossi_maggio.csv"), day("01/06/2025", "rossi_giugno.csv")]
    files += [day("31/05/2025", "casa1.csv"), day("31/05/2025", "casa2.csv")]
    assert read_meters(files, ROME).kwh.sum().to_dict() == {"rossi": 192, "casa1": 96, "casa2": 96}
    assert list(read_meters(files[:2], ROME, member="Rossi").kwh) == ["Rossi"]


def test_the_same_hours_at_two_steps_count_once():
    fine = file("time,member,kwh", *quarters("2025-05-13", [1] * 8, "%F %H:%M,a,{}"), name="fine.csv")
    coarse = file("time,member,kwh", *quarters("2025-05-13", [4] * 3, "%F %H:%M,a,{}", "h"), name="coarse.csv")
    assert values(read_meters([fine, coarse], ROME)) == [4, 4, 4]


@pytest.mark.parametrize(
    ("lines", "option", "answer", "expected"),
    [
        (["time,value", *quarters("2025-05-13", [400, 800, 400, 800])], "unit", "w", [0.6]),
        (["time,potenza", *quarters("2025-05-13", [1, 2, 1, 2])], "unit", "kw", [1.5]),
        (["time,kwh", *quarters("2025-05-13 00:15", [1, 2, 1, 2])], "stamps", "end", [6]),
        (["time,kwh", "03/04/2025 00:00,1", "03/04/2025 01:00,2"], "date_order", "dmy", [1, 2]),
        (["time;kwh", "2025-05-13 00:00;1.234", "2025-05-13 01:00;2.345"], "decimal", "comma", [1234, 2345]),
        (["time,kwh", "2025-05-13 00:00,1", "2025-05-13 00:00,3", "2025-05-13 01:00,2"], "repeats", "last", [3, 2]),
        (["time,kwh", "2025-05-13 00:00,1", "2025-05-13 00:00,3", "2025-05-13 01:00,2"], "repeats", "gap", [2]),
        (["time,kwh", "2025-05-13 00:00,-1", "2025-05-13 01:00,2"], "negatives", "zero", [0, 2]),
        (["time,kwh", *quarters("2025-05-13", range(25), freq="h")], "values", "cumulative", [1] * 24),
        (["time,kwh", *quarters(SPRING, [1, 2, 3, 2], freq="h")], "clock", "standard", [1, 2, 3, 2]),
        (["time,kwh", *quarters(AUTUMN, [1, 2, 3, 2], freq="h")], "clock", "utc", [1, 2, 3, 2]),
        (["time,pod,x,y", "2025-05-13 00:00,a,1,3", "2025-05-13 01:00,a,2,4"], "column", "y", [3, 4]),
    ],
)
def test_ambiguity_is_asked_about(lines, option, answer, expected):
    assert asked(*lines) == option
    assert values(read(*lines, **{option: answer})) == expected


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["time,kwh", "2025-05-13 00:00,1", "2025-05-13 01:00,two"], 'row 3: "two" is not a number'),
        (["time,kwh", "2025-05-13 00:00,1", "2025-05-33 01:00,2", "2025-05-13 02:00,1"], "row 3: .* not a date"),
        (["time,kwh", "2025-05-13 00:00,1", "2025-05-13 01:00,0,5", "2025-05-13 02:00,1"], "row 3: .*decimal comma"),
        (["date,kwh", "2025-05-13,10", "2025-05-14,12"], "no times of day"),
        (["time,kwh", *quarters("2025-05-13", [1, 2, 1], freq="3h")], "180 minutes apart"),
        (["time,cost", *quarters("2025-05-13", [1, 2, 1])], "no column of electricity use"),
        (["time,kwh", "1975-05-13 00:00,1", *quarters("2025-05-13", [1, 2, 1], freq="h")], "too large: 50 years"),
        (["member,month,F1", "a,2025-01,100"], "no column of dates"),
    ],
)
def test_refusals_name_the_cause(lines, message):
    with pytest.raises(InputError, match=f"readings.csv.*{message}"):
        read(*lines)


def test_command_line_asks_with_its_own_flag_and_reads_its_own_output(tmp_path, capsys):
    path = tmp_path / "power.csv"
    path.write_text("\n".join(["time,member,power", *quarters("2025-05-13", [1, 2, 1, 2] * 2, "%F %H:%M,=a,{}")]))
    assert main(["meters", str(path)]) == 2
    assert "--timezone" in capsys.readouterr().err
    assert main(["meters", str(path), "--timezone", ROME]) == 2
    assert "--meter-unit" in capsys.readouterr().err
    assert main(["meters", str(path), "--timezone", ROME, "--meter-unit", "kw"]) == 0
    printed = capsys.readouterr().out
    assert printed.splitlines()[:2] == ["time,member,kwh", "2025-05-13T00:00:00+02:00,'=a,1.5"]
    assert read(printed).kwh["=a"].tolist() == [1.5, 1.5]


def test_a_members_lone_quarter_hour_is_not_an_hour():
    readings = read("time,member,kwh", *quarters("2025-05-13", [1] * 8, "%F %H:%M,a,{}"), "2025-05-13 00:00,b,1")
    assert list(readings.kwh) == ["a"]
    assert '"b"' in notes(readings)


def test_labels_and_helper_columns_are_not_mistaken():
    assert values(
        read("time;Consumo K Wh;Provincia;Valuta", *quarters("2025-05-13", [1] * 4, "%F %H:%M;{};VA;EUR"))
    ) == [4]
    assert list(read("time,Month,Max,Anna", *quarters("2025-05-13", [1] * 4, "%F %H:%M,5,{},2")).kwh) == ["Max", "Anna"]


@pytest.mark.parametrize(("colon", "dash"), [("_", "_"), ("", "-"), (":", " "), (" ", " ")])
def test_slot_headers_with_other_punctuation(colon, dash):
    header = DISTRIBUTOR.replace("-", dash).replace(":", colon)
    assert values(read(header, day_row("13/05/2025", [1] * 4 + [2] * 92))) == [4] + [8] * 23


def test_hours_written_as_times_may_count_through_the_short_day():
    rows = [f"2025/03/{day};{n:02}:00;{n % 3}" for day, count in ((29, 24), (30, 23)) for n in range(1, count + 1)]
    assert values(read("fecha;hora;consumo_kWh", *rows)) == ([1, 2, 0] * 16)[:47]


@pytest.mark.parametrize(
    ("name", "encoding", "newline"),
    [("Società", "mac_roman", "\n"), ("René", "mac_roman", "\n"), ("Peña", "mac_roman", "\r"), ("Raúl", "cp850", "\n")],
)
def test_names_in_old_code_pages(name, encoding, newline):
    content = newline.join(["member,time,kwh", *quarters("2025-05-13", [1] * 4, name + ",%Y-%m-%d %H:%M,{}")])
    assert read_meters(Source("a.csv", content.encode(encoding)), ROME).kwh.columns.tolist() == [name]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_stray_byte_in_every_row_leaves_the_names_alone(encoding):
    rows = "\n".join(quarters("2025-05-13", [1] * 8, "%Y-%m-%d %H:%M,{},2,?")).encode().replace(b"?", b"\x81")
    content = "time,Niccolò,Müller,note\n".encode(encoding) + rows
    assert read_meters(Source("a.csv", content), ROME).kwh.columns.tolist() == ["Niccolò", "Müller"]


def test_the_only_sheet_of_readings_is_named_after_its_file():
    sheets = {"Note": [["Exported by the operator"]], "Foglio1": [["time", "kwh"], ["2025-05-13 00:00", 1]]}
    assert read_meters(xlsx(sheets, "Rossi.xlsx"), ROME).kwh.columns.tolist() == ["Rossi"]


@pytest.mark.parametrize("separator", ["T", " "])
def test_an_offset_west_of_greenwich_is_no_interval(separator):
    readings = read("time,kwh", *(f"2025-01-10{separator}{hour:02}:00-05:00,{hour % 3}" for hour in range(9)))
    assert readings.kwh.index[0] == pd.Timestamp("2025-01-10 05:00Z")
    assert values(readings) == [0, 1, 2] * 3


@pytest.mark.parametrize(
    ("head", "answers", "first"),
    [
        ("Time (UTC+1),kWh", {}, "11:00+02"),
        ("Time (UTC+1),kWh", {"clock": "local"}, "10:00+02"),
        ("Times are in UTC\nTime,kWh", {}, "12:00+02"),
        ("Zone: (UTC+01:00) Rome\nTime,kWh", {}, "10:00+02"),
        ("Exported 2025-08-01 09:30 UTC\nTime,kWh", {}, "10:00+02"),
    ],
)
def test_the_clock_that_a_file_names(head, answers, first):
    assert hours(read(head, "2025-07-10 10:00,1", "2025-07-10 11:00,2", **answers))[first] == 1


def test_local_times_under_a_header_of_their_winter_offset():
    readings = read("Time (UTC+1),kWh", *(f"{SPRING} {hour:02}:00,{hour}" for hour in (0, 1, 3, 4)))
    assert values(readings) == [0, 1, 3, 4]


def test_a_supplier_of_gas_too():
    rows = [f"2025-07-10 {hour}:00;Sole Luce e Gas;{hour % 2}" for hour in (10, 11)]
    assert values(read("Data;Fornitore;kWh", *rows)) == [0, 1]


def test_numbered_hours_of_a_long_day_that_is_cut_short():
    readings = read("Fecha;Hora;Consumo_kWh", *(f"26/10/2025;{hour};{hour}" for hour in range(1, 6)))
    assert hours(readings) == {"00:00+02": 1, "01:00+02": 2, "02:00+02": 3, "02:00+01": 4, "03:00+01": 5}
