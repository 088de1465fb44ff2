import numpy as np
import pandas as pd
import pytest

from lpcore.buildings.model import shipped_buildings
from lpcore.buildings.place import place_attributes
from lpcore.buildings.typical import Typical
from lpcore.community.site import Site
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.study_file import load_study, save_study

PALERMO, OSLO = Site(38.12, 13.36, "Europe/Rome", "IT"), Site(59.91, 10.75, "Europe/Oslo", "NO")
KINDERGARTEN = {"use": "kindergarten", "floor_area_m2": 600.0, "heating": "not electric"}


def test_it_parts_heating_from_the_rest_and_ignores_a_server_hall():
    table = pd.DataFrame({"heating": np.resize(["electricity", "gas"], 200)})
    table = table.assign(use="school", floor_area_m2=3000.0, winter_celsius=-1.0, summer_celsius=19.0)
    # 5 W/m², and 1 W/m² for each degree below 17 °C and for two more.
    kw = 0.005 + 0.001 * np.outer(table["heating"] == "electricity", np.repeat([20, 10, 2, 10], 48))
    kw[1] *= 100
    fitted = Typical.fit(table, kw, None)
    assert fitted.predict(table[:2])[:, 0] == pytest.approx([0.025, 0.005], rel=0.05)
    assert fitted.predict(table[:1].assign(winter_celsius=12.0))[0, 0] == pytest.approx(0.012, rel=0.05)


def test_only_electric_heating_follows_the_climate():
    def yearly(site, heating):
        return shipped_buildings().estimate(KINDERGARTEN | place_attributes(site) | {"heating": heating}).yearly_kwh

    assert yearly(PALERMO, "not electric") == yearly(OSLO, "not electric")
    assert yearly(PALERMO, "not electric") < yearly(PALERMO, "electricity") < 0.7 * yearly(OSLO, "electricity")


def test_a_use_from_one_town_is_flagged():
    assert "one town" in shipped_buildings().estimate(KINDERGARTEN).notes[0]


def test_an_added_building_keeps_its_kind_through_saving(bills, turin):
    member = shipped_buildings().estimate(KINDERGARTEN | {"use": "care home"}).member("Villa", turin.latitude)
    study = load_study(save_study(Study(bills, turin, (Plant(30.0),), "slp", added_members=(member,)))).study
    assert run_study(study).register.loc["Villa", ["kind", "status"]].tolist() == ["care-home", "non-profit"]
