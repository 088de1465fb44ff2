import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from lpcore.memo import Memo
from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Battery, Plan
from lpcore.sharing.within_hour.settlement import settlement_every
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study

PLANTS = st.builds(
    Plant,
    st.sampled_from([0, 0.5, 4, 30, 700]),
    azimuth=st.sampled_from([90, 180, 270]),
    member=st.sampled_from([None, "Casa Verde", "Caffè Centrale", "0012"]),
    existing=st.booleans(),
)
BATTERIES = st.builds(Battery, st.floats(0, 80), st.none() | st.floats(0, 30), st.floats(50, 100))
SLACK = 1e-6


@pytest.fixture(scope="module")
def memo():
    return Memo()


@settings(max_examples=25)
@given(plants=st.lists(PLANTS, max_size=4), battery=BATTERIES, minutes=st.sampled_from([60, 15]))
def test_every_hour_balances(bills, turin, memo, plants, battery, minutes):
    results = run_study(Study(bills, turin, plants, "slp", settlement=settlement_every(minutes)), memo)
    flows, appraisal = results.flows, appraise(results, Plan(battery))
    local = flows.own_use + flows.shared
    assert min(kwh.min() for kwh in (flows.own_use, flows.shared, flows.surplus, flows.grid_import)) >= 0
    assert_allclose(local + flows.grid_import, flows.load, atol=SLACK)
    assert_allclose(local + flows.surplus, results.by_plant_kwh.sum(axis=0), atol=SLACK)

    charge, discharge, _ = appraisal.battery_hourly.to_numpy().T
    power = battery.capacity_kwh / 2 if battery.power_kw is None else battery.power_kw
    assert (charge <= np.minimum(flows.surplus, power) + SLACK).all()
    assert (discharge <= np.minimum(flows.grid_import, power) + SLACK).all()
    one_way = (battery.efficiency_percent / 100) ** 0.5
    stored = np.cumsum(charge * one_way - discharge / one_way)
    assert -SLACK <= stored.min() <= stored.max() <= battery.capacity_kwh + SLACK

    totals = appraisal.plants[["own_use_kwh", "shared_kwh", "injection_kwh"]].sum()
    shared = flows.shared.sum() + discharge.sum()
    assert_allclose(totals, [flows.own_use.sum(), shared, (flows.injection - charge + discharge).sum()], atol=1e-3)
    assert_allclose(appraisal.split.members["shared_kwh"].sum(), shared, atol=1e-3)
