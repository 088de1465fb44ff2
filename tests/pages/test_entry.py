"""Members without a file: typical, typed, pasted and recruited."""

from dataclasses import replace
from datetime import date

import pytest

from lpcore.community.coverage import billed_kwh
from lpcore.community.entered import Typical, billed_only, with_typical
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError
from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Plan
from lpcore.planning.recruits import Recruit, member_changes, recruit_gains
from lpcore.readers.bills import read_bills
from lpcore.readers.typed import typed_kwh, with_typed_bill
from lpcore.sharing.ranges import Z_P90
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.study_file import load_study, save_study
from lpcore.words import speaking
from tests.pages.test_bills import FRENCH, upload
from tests.studies import labelled, open_app, run, session_of

BITETTO = Site(41.04, 16.75, "Europe/Rome", "IT")
MARCH = date(2025, 3, 1), date(2025, 3, 31)


def relative_sd(bills):
    """With so large a plant, all daytime use is shared, so the range is that of the members' level."""
    year = run_study(Study(bills, BITETTO, (Plant(1e5),), whole_year=True)).yearly
    return (year["shared_kwh_p90"] - year["shared_kwh"]) / Z_P90 / year["shared_kwh"]


def test_typical_members_use_their_figure_are_marked_and_are_saved(bills):
    groups = [Typical("home", 2), Typical("restaurant", 1, 9000), Typical("street-lighting", 1, 500)]
    study = Study(with_typical(bills, groups), BITETTO, (Plant(10),))
    members = run_study(load_study(save_study(study)).study).members
    assert members["assumed"].tolist() == [False] * 3 + [True] * 4
    assert members["load_kwh"].tolist() == pytest.approx([*billed_kwh(bills), 2700, 2700, 9000, 500])
    assert members["shared_kwh"]["Street lighting 1"] < 10
    assert billed_only(study.bills).table.equals(bills.table)


def test_the_range_does_not_average_out_over_members_or_months():
    one, many, stated = (with_typical(None, [Typical("home", *group)]) for group in ((1,), (400,), (400, 2700)))
    assert relative_sd(one) > 0.55
    assert 0.24 < relative_sd(many) < 0.3
    assert 0.1 < relative_sd(stated) < 0.15
    month = with_typed_bill(None, "Rossi", "home", MARCH, {"total": 200}, get_tariff("it-f123"))
    assert 0.25 < relative_sd(month) < 0.4


def test_a_typed_bill_is_billed_energy_beside_other_tariffs():
    bills = with_typed_bill(None, "007", "shop", MARCH, {"F1": 100, "F23": 50}, get_tariff("it-f123"))
    days = date(2025, 1, 15), date(2025, 3, 14)
    bills = with_typed_bill(bills, "Dupont", "home", days, {"HP": 30, "HC": 20}, get_tariff("fr-hphc"))
    bills = with_typed_bill(bills, "007", "home", (date(2025, 4, 1), date(2025, 4, 30)), {"total": 70}, bills.tariff)
    members = run_study(Study(bills, BITETTO, whole_year=True)).members
    assert (members["load_kwh"] - members["load_estimated_kwh"])["007"] == pytest.approx(220)
    assert billed_kwh(bills).to_dict() == pytest.approx({"007": 220, "Dupont": 50})
    assert members["kind"].to_dict() == {"007": "shop", "Dupont": "home"}
    assert bills.entered["origin"].to_dict() == {"007": "typed", "Dupont": "typed"}
    assert not members["assumed"].any()


def test_thousands_are_never_taken_for_decimals():
    assert [typed_kwh(text) for text in ("", "2 700 kWh", "12,5", "12.5")] == [None, 2700, 12.5, 12.5]
    for text in ("2.700", "2,700", "-3", "many"):
        with pytest.raises(InputError):
            typed_kwh(text)
    with speaking("it"):
        assert typed_kwh("2.700") == 2700


def test_entered_members_outlive_new_files_and_can_be_removed():
    app = open_app("bills", bills=with_typical(None, [Typical("home", 3)]))
    labelled(app.text_input, "Member").set_value("Rossi")
    labelled(app.text_input, "Total (kWh)").set_value("200")
    app.date_input[0].set_value(MARCH[0])
    app.date_input[1].set_value(MARCH[1])
    run(labelled(app.button, "Add this bill").click())
    assert session_of(app).whole_year
    upload(app, FRENCH)
    upload(app, "member,month,F1,F2,F3\nB,2024-06,1,2,3\nHome 1,2024-06,1,2,3")
    bills = session_of(app).bills
    assert billed_kwh(bills).dropna().to_dict() == {"B": 6, "Home 1": 6, "Rossi": 200}
    assert list(bills.assumed.index) == ["Home 2", "Home 3"]
    labelled(app.number_input, "Home").set_value(1)
    labelled(app.text_input, "kWh a year, each").set_value("1500")
    run(labelled(app.button, "Save the assumed members").click())
    labelled(app.multiselect, "Members to remove").set_value(["Rossi"])
    run(labelled(app.button, "Remove them").click())
    bills = session_of(app).bills
    assert list(bills.members.index) == ["B", "Home 1", "Home 2"]
    assert bills.assumed["yearly_kwh"].tolist() == [1500]


@pytest.mark.parametrize("keys", ["pooled", "equal"])
def test_five_more_families_in_the_village(cases, keys):
    bills = read_bills(cases / "village" / "bills.xlsx")
    study = Study(bills, BITETTO, (Plant(100),), keys=keys, period=("2025-01", "2025-12"))
    recruit = Recruit("Homes", "household", 5, 2700, "home")
    now, then = (run_study(replace(study, bills=own)) for own in (bills, with_typical(bills, [recruit.typical])))
    changes = member_changes(appraise(now, Plan()), appraise(then, Plan()))
    assert list(changes.index) == list(now.members.index)
    assert changes["shared_then"].tolist() == pytest.approx(then.members["shared_kwh"][changes.index].tolist())
    assert (changes["shared_change"] <= 1e-6).all()
    paid = appraise(then, Plan()).split.members["total_eur"]
    assert changes["gain_then"].tolist() == pytest.approx(paid[changes.index].tolist())
    added = then.yearly["shared_kwh"] - now.yearly["shared_kwh"]
    assert recruit_gains(now, [recruit])["added_shared_kwh"].item() == pytest.approx(added, rel=1e-3)


@pytest.mark.parametrize("page", ["bills", "plant", "results", "sizing", "money", "members", "compare", "report"])
def test_every_step_works_with_assumed_members_alone(page):
    bills = with_typical(None, [Typical("home", 20), Typical("restaurant"), Typical("street-lighting")])
    app = open_app(page, Study(bills, BITETTO, (Plant(25),)))
    assert not app.exception
    assert not app.error
