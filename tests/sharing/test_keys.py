import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError
from lpcore.examples import EXAMPLES
from lpcore.memo import Memo
from lpcore.readers.coefficients import read_coefficients
from lpcore.readers.source import Source
from lpcore.report.distributor import distributor_file
from lpcore.sharing.balance import expected_minimum
from lpcore.sharing.keys import Coefficients
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant
from lpcore.solar.weather import Production
from lpcore.study import Study, run_study
from lpcore.study_file import load_study, save_study

MADRID = Site(40.4, -3.7, "Europe/Madrid", "ES")
HOME, SHOP = "ES0021000000000001AA0F", "ES0021000000000002BB0F"
MEMO = Memo()


def by_hand(months=1):
    """Each day 2 kWh is produced at 11:00 and at 12:00. The home then uses 2 and 0 kWh, and the shop 0.5 and 1.5.

    The shop also uses 2 kWh at night, so it has two thirds of the consumption.
    """
    periods = pd.period_range("2025-01", periods=months, freq="M")
    times = pd.date_range("2025-01-01", str(periods[-1] + 1), freq="h", tz=MADRID.timezone, inclusive="left")
    at = {hour: times.hour == hour for hour in (5, 11, 12)}
    kwh = pd.DataFrame({HOME: 2.0 * at[11], SHOP: 0.5 * at[11] + 1.5 * at[12] + 2 * at[5]}, times)
    rows = [(m, str(p), "household", daily * p.days_in_month) for m, daily in ((HOME, 2), (SHOP, 4)) for p in periods]
    bills = Bills(pd.DataFrame(rows, columns=["member", "month", "category", "total"]), get_tariff("single"))
    production = Production(pd.Series(2.0 * (at[11] | at[12]), times), "roof")
    return Study(bills, MADRID, (Plant(3),), "slp", production=production, readings=Readings(kwh), use_readings=True)


JANUARY = by_hand()


def coefficients(text, name="keys.csv"):
    return read_coefficients(Source(name, text.encode()))


@pytest.mark.parametrize(
    ("keys", "home", "shop"),
    [
        ("pooled", 1.6, 0.4 + 1.5),
        (None, 2 / 3, 0.5 + 4 / 3),
        ("equal", 1, 0.5 + 1),
        (Coefficients(pd.DataFrame({HOME[:20]: [0.9], SHOP: [0.1]})), 1.8, 0.2 + 0.2),
    ],
)
def test_each_member_gets_the_smaller_of_their_use_and_their_allotment(keys, home, shop):
    results = run_study(replace(JANUARY, keys=keys), MEMO)
    assert results.members["shared_kwh"].tolist() == pytest.approx([31 * home, 31 * shop], rel=1e-5)
    assert results.summary["surplus_kwh"] == pytest.approx(31 * (4 - home - shop), rel=1e-5)
    assert ("coefficient" in results.members) == (keys != "pooled")
    assert any("overstates" in note for note in results.notes) == (keys == "pooled")


def test_the_best_keys_reach_the_optimum():
    yearly, hourly = (run_study(replace(JANUARY, keys=keys), MEMO) for keys in ("best", "best-hourly"))
    assert yearly.summary["shared_kwh"] == pytest.approx(31 * 2.5, rel=1e-3)
    assert hourly.summary["shared_kwh"] == pytest.approx(31 * 3.5, rel=1e-3)


def test_surplus_and_imports_are_priced_by_member_and_month():
    results = run_study(replace(JANUARY, keys="equal"), MEMO)
    price = np.where(results.timeline.times.hour == 12, 10.0, 1.0)
    balance = results.flows.keys.balance(results.flows.production[None], prices=price[None])
    assert balance.surplus.ravel() == pytest.approx([31 * 10, 31 * 0.5], rel=1e-5)
    assert balance.grid_import.ravel() == pytest.approx([31 * 1, 31 * (2 + 0.5 * 10)], rel=1e-5)


def test_a_host_uses_their_plant_first_and_the_rest_is_divided():
    results = run_study(replace(JANUARY, keys="equal", plants=(Plant(3, member=SHOP),)), MEMO)
    assert results.members["own_use_kwh"].tolist() == pytest.approx([0, 31 * 2])
    assert results.members["shared_kwh"].tolist() == pytest.approx([31 * 0.75, 0], abs=1e-3)
    with pytest.raises(InputError, match="own connection"):
        distributor_file(results, 2027)


@pytest.fixture(scope="module")
def school():
    return replace(EXAMPLES["spanish-school"].study(), plants=(Plant(30),), method="slp")


def test_uncertain_loads_agree_with_the_exact_formula_and_a_sample_with_the_whole(school):
    results = run_study(school, MEMO)
    production, keys = results.flows.production, results.flows.keys
    for member in results.members.index[[0, -1]]:
        alone, row = results.load.select([member]), results.members.loc[member]
        exact = expected_minimum(alone.total, alone.variance, row["coefficient"] * production).sum()
        assert row["shared_kwh"] == pytest.approx(exact, rel=1e-3)
    sizes = np.outer([0.3, 1, 3], production)
    whole, some = (each.balance(sizes).hourly.sum(axis=1) for each in (keys, keys.sampled(8, production, {})))
    assert some == pytest.approx(whole, rel=0.015)
    names = ("consumption", "best", "best-hourly", "pooled")
    assert np.all(np.diff([run_study(replace(school, keys=n), MEMO).flows.shared.sum() for n in names]) > 0)


def test_the_overall_range_joins_the_load_and_the_sun(school):
    summary = run_study(school, MEMO).summary
    load, sun, overall = (
        summary["shared_kwh"] - summary[f"shared_kwh{kind}_p10"] for kind in ("", "_weather", "_overall")
    )
    assert min(load, sun) > 0
    assert overall**2 == pytest.approx(load**2 + sun**2)


def test_the_country_gives_the_period_unless_the_study_does():
    french = replace(JANUARY, site=replace(MADRID, country="FR"))
    usual, hourly = (run_study(replace(french, settlement=s), MEMO).summary for s in (None, Settlement(60)))
    assert (usual["keys"], usual["settlement_minutes"], hourly["settlement_minutes"]) == ("pooled", 15, 60)
    assert usual["shared_kwh"] < hourly["shared_kwh"] == pytest.approx(31 * 3.5)


@pytest.mark.parametrize("country", ["ES", "FR"])
def test_a_study_of_format_1_stays_pooled_and_hourly(country):
    stream, content = io.BytesIO(), save_study(replace(JANUARY, site=replace(MADRID, country=country)), memo=MEMO)
    with zipfile.ZipFile(io.BytesIO(content)) as new, zipfile.ZipFile(stream, "w") as old:
        header = json.loads(new.read("header.json")) | {"version": 1}
        del header["about"]["study"]["fields"]["keys"]
        for name in new.namelist():
            old.writestr(name, json.dumps(header) if name == "header.json" else new.read(name))
    assert run_study(load_study(stream.getvalue()).study).summary["shared_kwh"] == pytest.approx(31 * 3.5)


def test_the_distributors_yearly_file():
    name, content = distributor_file(run_study(JANUARY, MEMO), 2027, f"{HOME}a000")
    assert (name, content.decode()) == (f"{HOME}A000_2027.txt", f"{HOME};0,333333\r\n{SHOP};0,666667\r\n")
    assert read_coefficients(Source(name, content)).table.to_dict("list") == {HOME: [0.333333], SHOP: [0.666667]}


@pytest.mark.parametrize("year", [2025, 2028])
def test_the_distributors_hourly_file_reads_back_to_the_same_sharing(year):
    study = replace(by_hand(12), keys="best-hourly")
    name, content = distributor_file(run_study(study), year)
    rows = pd.read_csv(io.BytesIO(content), sep=";", names=["cups", "hour", "value"], dtype={"value": str})
    assert rows["hour"].tolist() == 2 * list(range(1, 8761))
    assert rows["value"].str.fullmatch(r"[01],\d{6}").all()
    assert set(rows["value"].str.replace(",", "").astype(int).groupby(rows["hour"]).sum()) == {10**6}
    # Noon on 1 January, and on 1 July in summer time.
    assert set(rows.query("cups == @SHOP and hour in (13, 4356)")["value"]) == {"1,000000"}
    again = replace(study, keys=read_coefficients(Source(name, content)))
    assert run_study(load_study(save_study(again)).study).flows.shared.sum() == pytest.approx(365 * 3.5, rel=1e-3)


def test_members_without_a_cups_are_named(school):
    with pytest.raises(InputError, match=r"needs every member's CUPS.* more"):
        distributor_file(run_study(replace(school, bills=replace(school.bills, register=None)), MEMO), 2027)


@pytest.mark.parametrize(
    "text",
    [
        "Ana;0,25\nBar 2;0,75",
        "member,coefficient\nAna,0.25\nBar 2,0.75\n",
        "Socio\tReparto\nAna\t25 %\nBar 2\t75 %",
        "member,part_of_shared_percent,coefficient\nAna,40,0.25\nBar 2,60,0.75\n",
        "Socio;CUPS;Coeficiente\nAna;x;25\nBar 2;y;75",
        "Ana;25 %\nBar 2;75 %",
        "Who;Part\nAna;25\nBar 2;75",
        "Comunidad del Valle\n\ncoefficient,member\n-,-\n0.25,Ana\n0.75,Bar 2\n1,Total",
    ],
)
def test_ordinary_tables_of_coefficients(text):
    assert coefficients(text).table.to_dict("list") == {"Ana": [0.25], "Bar 2": [0.75]}


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("A;0,5\nB;0,4", "add up to 0.9,"),
        ("A;0,5\nB;half", 'row 2: "half" is not a coefficient'),
        ("A;1,5\nB;-0,5", "row 2"),
        ("A;0,5\nA;0,5", 'row 2: "A" already has'),
        ("A;1;1\nA;9000;1", "row 2.* not an hour"),
        ("A;1;1\nA;2;1", "in hour 3,"),
        ("A\nB", "each row needs"),
        (f"{HOME};0,5\nNobody;0,5", "no member's name or supply point: Nobody"),
    ],
)
def test_faulty_coefficients_are_refused(text, error):
    with pytest.raises(InputError, match=f"keys.csv.*{error}"):
        run_study(replace(JANUARY, keys=coefficients(text)), MEMO)
