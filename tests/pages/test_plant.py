import pandas as pd
import pytest

from lpcore.solar.plant import Plant
from lpcore.study import run_study
from pages.common.state import Session
from tests.pvgis_mock import mock_pvgis
from tests.studies import labelled, open_app, run, unfolded


@pytest.fixture(autouse=True)
def pvgis(monkeypatch):
    with mock_pvgis(monkeypatch) as mock:
        yield mock


def click(app, start, position=0):
    run(labelled(app.button, start, position).click())


def move_to(app, town):
    run(app.text_input[-1].set_value(town))
    click(app, town)


def test_no_place_is_assumed_and_a_move_south_turns_the_panels():
    inputs = Session()
    app = open_app("plant", inputs)
    assert (inputs.site, len(app.metric)) == (None, 0)
    move_to(app, "Magliano Alpi")
    assert (inputs.site.region, inputs.plants) == ("Piemonte", (Plant(20),))
    labelled(run(unfolded(app)).number_input, "Latitude").set_value(-33.87)
    labelled(app.number_input, "Longitude").set_value(151.21)
    click(unfolded(app), "Use this place")
    assert (inputs.site.timezone, inputs.plants[0].azimuth) == ("Australia/Sydney", 0)


def test_size_is_suggested_and_the_year_is_the_studys(bills, turin):
    inputs = Session(bills, turin, method="slp")
    app = open_app("plant", inputs)
    assert 45 <= int(app.metric[2].value.rstrip("%")) <= 55
    in_results = float(f"{run_study(inputs.study()).summary['production_kwh']:.3g}")
    assert app.metric[0].value == f"{in_results:,.0f} kWh".replace(",", "\u00a0")


def test_several_plants_are_edited_and_survive_a_page_switch(bills, turin):
    inputs = Session(bills, turin, (Plant(10, azimuth=175),))
    app = open_app("plant", inputs)
    click(app, "Add a plant")
    run(labelled(app.selectbox, "Facing").set_value(90.0))
    run(labelled(app.number_input, "Exact direction", 1).set_value(200.0))
    run(labelled(app.number_input, "Size", 1).set_value(0.0))
    run(labelled(app.selectbox, "On whose roof", 1).set_value(member := bills.members.index[0]))
    run(run(app.switch_page("pages/start.py")).switch_page("pages/plant.py"))
    assert inputs.plants == (Plant(10, azimuth=90), Plant(0, azimuth=200, name="Plant 2", member=member))
    click(app, "Remove")
    click(app, "Find the best")
    assert [(plant.name, plant.azimuth) for plant in inputs.plants] == [("Plant 2", 180)]


def test_pvgis_is_kept_after_a_failure_and_dropped_after_a_move(pvgis, turin):
    inputs = Session(site=turin)
    app = open_app("plant", inputs)
    run(app.radio[0].set_value("PVGIS"))
    assert pvgis.requests == []
    click(app, "Fetch")
    fetched, pvgis.status = inputs.weather, 529
    click(app, "Fetch")
    assert "overloaded" in app.error[0].value
    assert inputs.weather is fetched is not None
    move_to(app, "Palermo")
    assert inputs.weather is None
    assert "place before" in app.warning[0].value


def test_own_production_and_a_bad_upload(turin):
    inputs = Session(site=turin)
    app = open_app("plant", inputs)
    hours = pd.date_range("2025-06-01", periods=720, freq="h", tz=turin.timezone)
    content = "\n".join(["time,kwh", *(f"{hour.isoformat()},{2 * (hour.hour == 12)}" for hour in hours)]).encode()
    run(app.file_uploader[0].set_value(("roof.csv", content, "text/csv")))
    assert (app.metric[0].label, app.metric[0].value) == ("Production in 1 month", "60 kWh")
    run(app.file_uploader[0].set_value(("other.csv", b"nothing", "text/csv")))
    assert app.error
    assert inputs.production.source == "roof.csv"
    click(app, "Simulate the production")
    assert inputs.production is None
