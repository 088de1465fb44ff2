import json

import pytest

from lpcore.community.site import Site
from lpcore.errors import InputError
from lpcore.planning.plan import Battery, Limits, Plan, Prices, PriceSeries


def test_a_plan_survives_json():
    prices = Prices(series=PriceSeries("p.csv", "2025-01-01T00:00:00+01:00", (1.5, -2)))
    plan = Plan(Battery(5, 2), prices=prices, limits=Limits(9), exempt_members=("é",), rules=(("small_cap", 1),))
    reopened = Plan.from_dict(json.loads(json.dumps(plan.to_dict())))
    assert {reopened} == {plan}
    assert Plan.from_dict({}) == Plan()


@pytest.mark.parametrize(
    "values",
    [
        [],
        {"costs": {"years": 0}},
        {"costs": {"years": 2.5}},
        {"costs": {"grant_percent": "much"}},
        {"battery": {"efficiency_percent": 101}},
        {"split": {"producers_percent": 95}},
        {"split": {"method": "lottery"}},
        {"scheme": "french"},
        {"exempt_categories": ["church"]},
        {"prices": {"series": {"source": "p", "start": "2025-01-01", "eur_per_mwh": [1]}}},
    ],
)
def test_bad_settings_are_refused(values):
    with pytest.raises(InputError):
        Plan.from_dict(values)


def test_defaults_follow_the_site(turin):
    london = Site(51.5, 0, "Europe/London", "GB")
    assert (Plan().at(turin).scheme, Plan().at(turin).region) == ("italy", "Piemonte")
    assert Plan().at(london).scheme == "flat"
    assert Plan(region="lazio").at(turin).region == "Lazio"
    assert Plan(co2_kg_per_kwh=0).at(turin).co2_kg_per_kwh == 0


def test_a_resized_battery_keeps_its_hours():
    assert Battery(10, 2).resized(30) == Battery(30, 6)
    assert Battery(10).resized(30) == Battery(30)
    assert Battery(10, 2).resized(0) == Battery()
