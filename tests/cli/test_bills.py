"""`lpcore bills`."""

import argparse

import pytest

from lpcore.cli import bills, main
from lpcore.community.site import Site


def test_prints_exactly_the_tidy_table_and_warns_apart(cases, capsys):
    assert main(["bills", str(cases / "bills" / "same" / "excel_italian.csv")]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines() == (cases / "bills" / "expected.csv").read_text(encoding="utf-8").splitlines()
    assert "row 40" in err


def test_a_question_exits_2_and_its_flag_answers_it(tmp_path, capsys):
    file = tmp_path / "Rossi.csv"
    file.write_text("Mese;Alta;Bassa;Potenza\ngen;1;2;3\n", encoding="utf-8")
    command = ["bills", str(file), "--column", "Alta=HP", "--column", "Bassa=HC", "--off-peak", "23-7"]
    assert main(command) == 2
    assert "--year" in capsys.readouterr().err
    assert main([*command, "--year", "2024"]) == 0
    assert capsys.readouterr().out == "member,month,category,HP,HC\nRossi,2024-01,household,1.0,2.0\n"
    assert main([*command, "--year", "2024", "--details"]) == 0
    assert capsys.readouterr().out == "member,month,category,HP,HC,contracted_kw\nRossi,2024-01,household,1.0,2.0,3.0\n"


@pytest.mark.parametrize("option", [["--off-peak", "night"], ["--off-peak", "22-30"], ["--column", "F1"]])
def test_bad_options_exit_2(option):
    with pytest.raises(SystemExit, match="2"):
        main(["bills", "a.csv", *option])


def test_members_own_tariffs_are_printed_and_read_back(tmp_path, capsys):
    file = tmp_path / "bills.csv"
    file.write_text("socio,tarifa,mes,kWh\nA,3.0TD,2025-02,2000\nB,2.0TD,2025-02,200", encoding="utf-8")
    for _ in range(2):
        assert main(["bills", str(file)]) == 0
        printed = capsys.readouterr().out
        assert [line.split(",")[-1] for line in printed.splitlines()] == ["tariff", "3.0TD", "2.0TD"]
        file.write_text(printed, encoding="utf-8")


def test_a_study_names_the_option_for_hours_that_are_not_known(tmp_path, capsys):
    file = tmp_path / "bills.csv"
    file.write_text("member;month;HT;NT\nA;2025-01;100;200\n", encoding="utf-8")
    parser = argparse.ArgumentParser()
    bills.add_reading_options(parser)
    for options, named in (([], True), (["--off-peak", "22-6"], False)):
        bills.read([str(file)], parser.parse_args(options), Site(52.5, 13.4, "Europe/Berlin", "DE"))
        assert ("--off-peak" in capsys.readouterr().err) == named


def test_an_unknown_word_in_a_tariff_column_is_noted(tmp_path, capsys):
    file = tmp_path / "bills.csv"
    rows = ["member;month;tarifa;P1;P2;P3", "A;2025-01;2.0TD;10;20;30", "B;2025-01;2.0DHA;10;20;30"]
    file.write_text("\n".join([*rows, "B;2025-02;2.0DHA;10;20;30"]), encoding="utf-8")
    assert main(["bills", str(file)]) == 0
    (note,) = (line for line in capsys.readouterr().err.splitlines() if "not known to lpcore" in line)
    assert 'row 3: "2.0DHA"' in note
