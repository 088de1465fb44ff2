import json

import pandas as pd
import pytest

from lpcore.cli import main

CUPS = ["ES0021000000000001AA0F", "ES0021000000000002BB0F"]


@pytest.fixture
def study(tmp_path):
    rows = [
        f"{m},{c},2025-{n:02d},{kwh}" for m, c, kwh in zip("AB", CUPS, (100, 300), strict=True) for n in range(1, 13)
    ]
    (tmp_path / "bills.csv").write_text("\n".join(["member,supply_point,month,total", *rows]))

    def run(*options, place=(40.4, -3.7), code=0):
        words = ["study", tmp_path / "bills.csv", "--lat", place[0], "--lon", place[1], "--kwp", 3, "--method", "slp"]
        assert main([str(word) for word in (*words, "--out", tmp_path, *options)]) == code
        return code or json.loads((tmp_path / "summary.json").read_text())

    return run


def test_spain_shares_by_consumption_and_its_file_reads_back(study, tmp_path):
    usual = study("--cau", "X1", "--keys-year", 2027)
    assert pd.read_csv(tmp_path / "members.csv")["coefficient"].tolist() == [0.25, 0.75]
    assert (tmp_path / "X1_2027.txt").read_text().split() == [f"{CUPS[0]};0,250000", f"{CUPS[1]};0,750000"]
    own, pooled = study("--keys", tmp_path / "X1_2027.txt"), study("--keys", "pooled")
    assert [summary["keys"] for summary in (usual, own, pooled)] == ["consumption", "own", "pooled"]
    assert own["shared_kwh"] == pytest.approx(usual["shared_kwh"])
    assert pooled["shared_kwh"] > usual["shared_kwh"]


def test_france_counts_quarter_hours_unless_told_otherwise(study):
    minutes = [study(*options, place=(47.0, 2.0))["settlement_minutes"] for options in ((), ("--settlement", 60))]
    assert minutes == [15, 60]


def test_unknown_keys_are_refused_with_the_choices(study, capsys):
    study("--keys", "bets", code=2)
    assert "pooled, consumption, equal, best, best-hourly" in capsys.readouterr().err


def test_a_sum_received_is_paid_out_whole(study, tmp_path):
    study("--received", 100.01)
    assert pd.read_csv(tmp_path / "payments.csv")["total_eur"].sum() == pytest.approx(100.01)
