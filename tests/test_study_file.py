import io
import json
import zipfile
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest

from lpcore.demand.model import Model, shipped_model
from lpcore.errors import InputError, Remark
from lpcore.readers.bills import read_bills
from lpcore.sharing.within_hour.model import variability_model
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.study import Study, run_study
from lpcore.study_file import RECORDS, load_study, save_study
from tests.studies import FULL_PLAN, full_study, metered_study


def assert_same(left, right):
    if isinstance(left, pd.DataFrame):
        pd.testing.assert_frame_equal(left, right, check_exact=True, check_freq=False, check_index_type=False)
    elif isinstance(left, pd.Series):
        pd.testing.assert_series_equal(left, right, check_exact=True, check_freq=False)
    elif isinstance(left, Model):
        assert left.to_bytes() == right.to_bytes()
    elif is_dataclass(left):
        assert type(left) is type(right)
        for field in fields(left):
            assert_same(getattr(left, field.name), getattr(right, field.name))
    else:
        assert left == right


@pytest.fixture(scope="module")
def content():
    return save_study(metered_study())


def with_header(content, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        header = json.loads(old.read("header.json"))
        change(header)
        for name in old.namelist():
            new.writestr(name, json.dumps(header) if name == "header.json" else old.read(name))
    return stream.getvalue()


def test_every_field_of_a_study_comes_back_and_gives_the_same_numbers():
    study = replace(full_study(), model=shipped_model(), whole_year=True)
    untried = [field.name for field in fields(Study) if getattr(study, field.name) == field.default]
    assert not untried, "give these fields a value in full_study, to show that the file keeps them"
    saved = load_study(save_study(study, FULL_PLAN, simulated=True))
    assert_same(study, saved.study)
    assert (saved.plan, saved.simulated, saved.notes) == (FULL_PLAN, True, ())
    assert_same(run_study(study).hourly, run_study(saved.study).hourly)


def test_a_users_variability_model_is_kept():
    study = replace(metered_study(), settlement=Settlement(30, variability_model(None).to_bytes()))
    assert load_study(save_study(study)).study.settlement == study.settlement


def test_a_study_with_a_missing_bill_saves_and_keeps_its_remarks(cases, turin):
    bills = read_bills(cases / "village" / "bills.xlsx")
    assert any(isinstance(note, Remark) for note in bills.notes)
    assert load_study(save_study(Study(bills, turin))).study.bills.notes == bills.notes


def test_format_1_opens_whole(cases):
    """The sample stands for files that users hold. Never write it again."""
    saved = load_study((cases / "studies" / "format-1.lpstudy").read_bytes())
    study, plan, bills = saved.study, saved.plan, saved.study.bills
    assert bills.table.astype(object).where(bills.table.notna(), None).to_numpy().tolist() == [
        ["007", "2025-10", "household", "Piemonte", 3.0, False, 70.5, 60.0, 80.25, None],
        ["Caffè", "2025-10", "business", None, None, True, 400.0, None, None, 500.0],
    ]
    assert bills.periods.dropna(axis=1).astype(str).to_numpy().tolist() == [
        ["Caffè", "2025-10-01", "2025-10-21", "250.0", "320.0"]
    ]
    assert str(bills.notes[0]) == "bills.csv, row 4: a repeated row was dropped"
    assert (bills.tariff.name, bills.tariff.merged) == ("it-f123", (("F23", ("F2", "F3")),))
    assert bills.tariff.rules[0].hours == tuple(range(8, 19))
    site, (roof, field) = study.site, study.plants
    assert (site.latitude, site.longitude, site.timezone, site.region) == (45.07, 7.69, "Europe/Rome", "Piemonte")
    assert (roof.kwp, roof.tilt, roof.azimuth, roof.losses_percent, roof.dc_ac_ratio) == (5, 20, 170, 12, 1.2)
    assert (roof.name, roof.member, roof.existing, field.kwp, field.member) == ("Roof", "Caffè", True, 10, None)
    assert (study.method, study.use_readings, study.whole_year, saved.simulated) == ("knn", True, False, True)
    assert (study.weather.kind, study.weather.source, study.weather.notes) == ("actual", "weather.csv", ("A note",))
    assert study.weather.frame.sum().to_dict() == {"ghi": 31 * 3 * 500, "temp_air": 745 * 12.5}
    assert study.production.kwh.sum() == 365 * 3 * 4
    assert study.production.kwh.index[-1].isoformat() == "2025-12-31T23:00:00+01:00"
    assert study.readings.kwh["007"].count() == 745 - 31 * 3
    assert np.nansum(study.readings.kwh) == 163
    (gym,) = study.added_members
    assert (gym.name, gym.category, gym.typical_kw, gym.level_sd) == ("Gym", "business", (2.0,) * 864, 0.3)
    assert (study.what_if.heat_pumps, study.what_if.heat_kwh, study.what_if.shifted_share) == (1, 8000, 0.25)
    assert study.settlement.minutes == 15
    assert (plan.battery.capacity_kwh, plan.battery.power_kw, plan.split.method) == (20, 5, "equal")
    assert (plan.costs.plant_eur_per_kwp, plan.costs.grant_percent, plan.costs.years) == (1100, 40, 25)
    assert (plan.region, plan.exempt_members) == ("Lazio", ("Caffè",))
    assert plan.prices.series.eur_per_mwh == (90, 110) * 4380


def test_format_2_opens_whole(cases):
    """Like the one of format 1, this sample is never written again once it is released."""
    study = load_study((cases / "studies" / "format-2.lpstudy").read_bytes()).study
    members, (roof, field) = study.bills.members, study.plants
    assert members[["supply_point", "kind", "status"]].fillna("").to_numpy().tolist() == [
        ["00123", "home", "person"],
        ["", "bakery", "non-profit"],
    ]
    _, remark, paid = study.bills.notes
    assert (remark.cause.forms, remark.topic, remark.member) == (("{count} bill", "{count} bills"), "A topic.", "007")
    assert paid.cause == "£12 on 3 Oct 2025"
    assert (roof.started, field.owned_by, field.loan_percent) == ("2022-03-01", ("investor", "Coop"), 50)
    assert (study.period, study.keys.source) == (("2025-10", "2025-10"), "keys.txt")


def test_a_change_to_these_fields_needs_a_new_format_version(cases):
    """An older lpcore must call such a file newer, not damaged, and a newer one must migrate the sample."""
    found = {}

    def note(stored):
        if "fields" in stored:
            found[stored["is"]] = set(stored["fields"])
        return stored

    with zipfile.ZipFile(cases / "studies" / "format-2.lpstudy") as archive:
        json.loads(archive.read("header.json"), object_hook=note)
    assert found == {tag: {field.name for field in fields(record)} for tag, record in RECORDS.items()}


def test_a_newer_file_is_refused(content):
    with pytest.raises(InputError, match=r"mine\.lpstudy: a newer lpcore"):
        load_study(with_header(content, lambda header: header.update(version=3)), "mine.lpstudy")


@pytest.mark.parametrize(
    "change",
    [
        lambda study: study.update({"is": "os.system"}),
        lambda study: study["fields"].update(bills=3),
        lambda study: study["fields"].update(method="guess"),
        lambda study: study["fields"].update(plants=["x"]),
        lambda study: study["fields"].pop("site"),
    ],
)
def test_wrong_content_is_refused(content, change):
    with pytest.raises(InputError, match=r"^mine: "):
        load_study(with_header(content, lambda header: change(header["about"]["study"])), "mine")


def test_a_damaged_file_is_refused_or_gives_the_same_study(content):
    for other in (b"", b"member,month\n", content[:-30], shipped_model().to_bytes()):
        with pytest.raises(InputError):
            load_study(other)
    for position in np.random.default_rng(0).integers(len(content), size=40):
        damaged = bytearray(content)
        damaged[position] ^= 0xFF
        try:
            saved = load_study(bytes(damaged))
        except InputError:
            continue
        assert_same(metered_study(), saved.study)


def test_a_result_that_has_changed_since_saving_is_pointed_out(content):
    (note,) = load_study(with_header(content, lambda header: header["about"].update(shared_kwh=70))).notes
    assert "shared 70 kWh" in note
    assert "finds 62 kWh" in note


def test_a_what_if_of_the_callers_own_is_refused_not_dropped():
    with pytest.raises(InputError, match="cannot hold"):
        save_study(replace(metered_study(), what_if=object()))
