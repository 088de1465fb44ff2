import json
import zipfile

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from lpcore.cli import main

YEAR = pd.date_range("2025-01-01", "2026-01-01", freq="h", inclusive="left", tz="Europe/Rome")


@pytest.fixture
def study(tmp_path, cases, capsys):
    def run(*options, bills=cases / "bills" / "expected.csv", kwp=150, code=0):
        place = ["--lat", 45.07, "--lon", 7.69, "--kwp", kwp, "--method", "slp", "--out", tmp_path / "out"]
        assert main([str(word) for word in ("study", bills, *place, *options)]) == code
        printed = capsys.readouterr()
        return printed.err if code else json.loads((tmp_path / "out" / "summary.json").read_text("utf-8"))

    return run


@pytest.fixture
def file(tmp_path):
    def write(text, name="input.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def table(tmp_path):
    return lambda name: pd.read_csv(tmp_path / "out" / name)


def shop(months):
    return "member,month,category,F1,F2,F3\n" + "".join(f"a,2025-{m:02},business,900,400,300\n" for m in months)


def rate(summary):
    return 1000 * summary["premium_eur"] / summary["shared_kwh"]


def test_the_worked_examples(study, file):
    assert rate(study("--region", "piedmont", "--price", 110)) == approx(130)
    lazio, bills = ("--region", "LAZIO", "--price", 160, "--grant", 40), file(shop(range(1, 13)))
    assert rate(study(*lazio, bills=bills, kwp=400)) == approx(47)
    assert rate(study(*lazio, "--exempt", "a", bills=bills, kwp=400)) == approx(94)


def test_the_region_and_the_scheme_follow_the_place(study):
    assert rate(study("--price", 200)) == approx(90)
    abroad = study("--country", "FR", "--shared-value", 0.05)
    assert (abroad["premium_eur"], abroad["money"]["flat_value_eur"]) == approx((0, 0.05 * abroad["shared_kwh"]))
    assert rate(study("--country", "FR", "--region", "Sicily")) == approx(120)


def test_short_bills_say_which_period_the_premium_covers(study, file):
    bills = file(shop([5, 6]))
    short, whole = study(bills=bills), study("--whole-year", bills=bills)
    assert (short["premium_period"], short["premium_months"], short["money"]) == ("2025-05 to 2025-06 only", 2, None)
    assert (whole["premium_period"], whole["premium_months"]) == ("first year", 12)
    assert (rate(short), rate(whole)) == approx((130, 130))


def test_own_prices_and_rules(study, file):
    prices = file("month,price\n" + "".join(f"2024-{month:02},170\n" for month in range(1, 13)))
    assert rate(study("--price-series", prices, "--rules", file('{"north_term": 7}', "rules.json"))) == approx(97)


def test_own_production_weather_and_losses(study, file):
    def hourly(heading, value):
        return file(f"time,{heading}\n" + "".join(f"{t.isoformat()},{value * (t.hour == 12)}\n" for t in YEAR))

    assert study("--production", hourly("kwh", 2), kwp=2)["production_kwh"] == approx(730)
    weather = hourly("ghi", 200)
    clean, lossy = (study("--weather", weather, "--losses", losses) for losses in (0, 20))
    assert clean["weather_kind"] == "actual"
    assert lossy["production_kwh"] == approx(0.8 * clean["production_kwh"], rel=0.02)


def test_decisions_are_written_on_request(study, table):
    summary = study("--battery", 10, "--roof", 20, "--split", "equal", "--recruit", "--behind-meter", "0012", kwp=30)
    given = table("battery.csv")["battery_discharge_kwh"].sum()
    assert summary["money"]["shared_kwh"] - summary["shared_kwh"] == approx(given)
    assert summary["own_use_kwh"] > 0
    assert table("cash_flows.csv")["discounted_eur"].sum() == approx(summary["money"]["npv_eur"])
    assert table("split.csv")["total_eur"].sum() == approx(summary["split"]["members_eur"])
    assert summary["sizing"]["best_kwp"] == 20
    assert len(table("sizing_battery.csv")) >= 320
    assert (len(table("member_additions.csv")), len(table("recruits.csv"))) == (3, 4)


def test_what_ifs_and_quarter_hours(study, table):
    plain, changed = study(), study("--heat-pumps", 1, "--settlement", 15)
    assert changed["load_kwh"] > plain["load_kwh"] + 1000
    quarters = table("quarter_hourly.csv")
    assert (len(quarters), quarters["load_kwh"].sum()) == approx((4 * 8760, changed["load_kwh"]))


def test_documents(study, file, tmp_path):
    study("--workbook", "--report", "--save", bills=file(shop([5])))
    assert zipfile.is_zipfile(tmp_path / "out" / "workbook.xlsx")
    assert "<html" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert (tmp_path / "out" / "study.lpstudy").stat().st_size > 0


def test_the_summary_and_both_documents_give_the_same_money(study, tmp_path):
    money = study("--workbook", "--report", "--grant", 20, "--battery", 10, kwp=30)["money"]
    cells = {row[0]: row[1:] for row in openpyxl.load_workbook(tmp_path / "out" / "workbook.xlsx")["Summary"].values}
    values = [money[f"payer_npv_eur{end}"] for end in ("", "_overall_p10", "_overall_p90")]
    assert list(cells["Net present value (€)"]) == approx(values)
    report = (tmp_path / "out" / "report.html").read_text("utf-8").replace("\u00a0", "")
    assert [value for value in values if f"€{float(f'{abs(value):.3g}'):.0f}" not in report] == []


def test_a_month_of_own_production_still_gives_a_report(study, file, tmp_path):
    may = file("time,kwh\n" + "".join(f"{t.isoformat()},{t.hour == 12:d}\n" for t in YEAR[YEAR.month == 5]), "pv.csv")
    study("--report", "--production", may, bills=file(shop([5])), kwp=1)
    assert "Money is left out" in (tmp_path / "out" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--region", "Atlantis"), "unknown region"),
        (("--grant", 120), "between 0 and 100"),
        (("--price", "nan"), "Market price"),
        (("--years", 2.5), "whole number"),
        (("--rules", "missing.json"), "missing.json"),
    ],
)
def test_bad_options_write_nothing(study, tmp_path, options, cause):
    assert cause in study(*options, code=2)
    assert not (tmp_path / "out").exists()
