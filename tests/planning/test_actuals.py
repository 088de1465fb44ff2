from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from lpcore import InputError, Plan, Plant, Study, locate, read_bills, read_meters, run_study
from lpcore.community.entered import Typical, with_typical
from lpcore.community.readings import Readings
from lpcore.planning.actuals import days_with_readings, split_received
from tests.studies import metered_study


def running():
    """In every sunny hour of January, A shares 0.25 kWh and B 0.75, from plants of 1 and 2 kWp."""
    study = metered_study()
    register = pd.DataFrame({"supply_point": {"A": "001", "B": "002"}, "status": {"B": "business"}})
    plants = (
        Plant(1.0, name="Roof", existing=True, owner="member", owner_name="A", supply_point="003"),
        Plant(2.0, name="Field", existing=True, owner="investor", owner_name="Coop", supply_point="004"),
    )
    return replace(study, bills=replace(study.bills, register=register), plants=plants, use_readings=False)


def paid(found):
    return (
        found.payments[["supply_point", "payee", "role", "total_eur"]]
        .fillna({"supply_point": "", "payee": ""})
        .to_numpy()
        .tolist()
    )


def test_a_months_sum_is_split_to_the_cent_among_members_and_producers():
    found = split_received(run_study(running()), Plan(), 100.01)
    assert paid(found) == [
        ["001", "A", "member", 12.50],
        ["002", "B", "member", 37.51],
        ["003", "A", "producer", 13.33],
        ["004", "Coop", "producer", 26.67],
        ["", "", "running_costs", 10.00],
    ]
    assert found.payments["shared_kwh"].iloc[:2].tolist() == pytest.approx([15.5, 46.5])
    assert found.notes == ()


def test_only_the_days_paid_for_count_and_a_business_gets_none_of_the_reserved_part():
    study = running()
    kwh = study.readings.kwh.copy()
    kwh.loc[:"2025-01-10", "A"] = 0.75
    results = run_study(replace(study, readings=Readings(kwh)))
    found = split_received(results, Plan(), 120, (date(2025, 1, 1), date(2025, 1, 10)), reserved_eur=20)
    assert [row[3] for row in paid(found)[:2]] == [45, 25]


def test_a_plant_that_is_only_planned_is_not_paid():
    study = replace(running(), production=None)
    found = split_received(run_study(replace(study, plants=(*study.plants, Plant(50.0)))), Plan(), 100)
    assert found.payments["plant"].dropna().tolist() == ["Roof", "Field"]
    assert "simulated" in found.notes[0]


def test_an_assumed_member_is_not_paid():
    study = running()
    more = replace(study, bills=with_typical(study.bills, [Typical("home", 3)]))
    found = split_received(run_study(more), Plan(), 100.01)
    assert paid(found) == paid(split_received(run_study(study), Plan(), 100.01))
    assert found.notes[0].startswith("Assumed members are not paid")


def test_days_without_sharing_are_refused():
    with pytest.raises(InputError, match="nothing was shared from 1 Mar 2025"):
        split_received(run_study(running()), Plan(), 100, (date(2025, 3, 1), date(2025, 3, 31)))


def test_the_village_is_paid_by_supply_point_and_told_whose_hours_are_estimated(cases):
    village, site = cases / "village", locate(41.04, 16.75)
    readings = read_meters(village / "readings.csv", site.timezone)
    study = Study(read_bills(village / "bills.xlsx"), site, (Plant(40.0),), "slp", readings=readings)
    assert days_with_readings(study) == (date(2025, 1, 1), date(2025, 12, 31))
    found = split_received(run_study(study), Plan(), 777.77, (date(2025, 6, 1), date(2025, 6, 30)))
    assert (found.payments["total_eur"] * 100).round().sum() == 77777
    assert found.payments["supply_point"].count() == 32
    assert found.notes[0].startswith("The hours of 31 members are estimated")
