"""`lpcore bills`."""

import pytest

from lpcore.cli import main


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
