"""Training on made-up meters that all peak at 03:00, as no shipped profile does."""

import json
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from lpcore.cli import main
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.model import fingerprints, shipped_model
from lpcore.demand.profiles import shipped_profiles
from lpcore.errors import InputError
from lpcore.readers.source import Source
from lpcore.readers.zones import site_of_timezone, timezone_of_offsets
from lpcore.report.tables import to_csv
from lpcore.resources import APP_DIR
from lpcore.solar.weather import Weather
from lpcore.training import own_model
from lpcore.training.own_model import train
from pages.common.state import Session
from pages.views.training_figures import verdict
from tests.studies import in_view


def night_owls(meters, last="2025-05-01", first="2025-02-01"):
    times = pd.date_range(first, last, freq="h", tz="Europe/Rome", inclusive="left")
    kwh = np.where(times.hour == 3, 2.0, 0.3)[:, None] * np.random.default_rng(0).gamma(8, 1 / 8, (len(times), meters))
    return Readings(pd.DataFrame(kwh, times, [f"Meter {number}" for number in range(meters)]))


@pytest.mark.parametrize("readings", [night_owls(9), night_owls(12, "2025-04-10"), night_owls(12, "2025-02-03")])
def test_too_little_data_is_refused(readings, turin):
    with pytest.raises(InputError, match=r"too little data.*10 meters"):
        train(readings, turin)


@pytest.fixture
def default_only(monkeypatch):
    """Training fits and scores the default method alone, which is quicker."""
    monkeypatch.setattr(own_model, "METHOD_TITLES", ["stacking"])
    monkeypatch.setattr(own_model, "fit_model", partial(own_model.fit_model, methods=["stacking"]))


def test_meters_that_scatter_about_the_shipped_profile_do_not_beat_it(turin, default_only):
    # The shipped profile is their true mean, so a mean of a few of them can only be worse for other meters.
    timeline = Timeline("2025-02", "2025-04", turin.timezone, turin.country)
    standard = timeline.expand(shipped_profiles().get("household", "IT", region=turin.region))
    habits = np.random.default_rng(0).gamma(4, 1 / 4, (24, 12))[timeline.clock.hour]
    training = train(Readings(pd.DataFrame(standard[:, None] * habits, timeline.times).add_prefix("Meter ")), turin)
    assert training.scores.loc[("stacking", "own"), "nmae"] > training.scores.loc[("stacking", "shipped"), "nmae"]
    assert "Keep the built-in one" in verdict(training)


def test_meters_that_the_shipped_model_saw_are_trained_on_but_do_not_score_it(turin, default_only, monkeypatch):
    shipped = replace(shipped_model(), fitted_on=fingerprints(["Meter 1", "Meter 2"]))
    monkeypatch.setattr(own_model, "shipped_model", lambda: shipped)
    training = train(night_owls(10), turin)
    assert list(training.scores.index.unique("model")) == ["own"]
    assert "fitted on 2 meters with these names" in training.notes[0]


def test_readings_from_the_polar_night_can_be_trained_on(default_only):
    training = train(night_owls(10, "2025-02-01", "2024-11-01"), Site(78.2, 15.6, "Arctic/Longyearbyen", "SJ"))
    assert "Yours is better" in verdict(training)


def test_the_readings_own_weather_is_learned_from(turin, default_only):
    kwh = night_owls(10).kwh
    cold = kwh.index.day_of_year // 5 % 2 == 0
    weather = Weather(
        pd.DataFrame({"ghi": 300.0 * (kwh.index.hour == 12), "temp_air": 14.0 - 12 * cold}, kwh.index),
        "actual",
        "weather.csv",
    )
    readings = Readings(kwh.mul(1 + cold, axis=0))
    known, unknown = (train(readings, turin, weather=given).scores for given in (weather, None))
    assert known.loc[("stacking", "own"), "nmae"] < 0.8 * unknown.loc[("stacking", "own"), "nmae"]


def test_the_command_does_not_write_over_its_input(tmp_path, capsys):
    meters, content = tmp_path / "meters.csv", to_csv(night_owls(10).tidy())
    meters.write_text(content)
    assert main(["train", str(meters), "--out", str(meters)]) == 2
    assert "would overwrite" in capsys.readouterr().err
    assert meters.read_text() == content


def test_the_command_writes_a_model_that_a_study_uses_in_any_country(tmp_path, cases, capsys):
    (tmp_path / "meters.csv").write_text(to_csv(night_owls(10).tidy()))
    assert main(["train", str(tmp_path / "meters.csv"), "--out", str(tmp_path / "own.lpmodel")]) == 0
    printed = capsys.readouterr()
    assert all(word in printed.out for word in ("Built-in model", "Cleaning", "Pattern 1", "Davies", "importance"))
    # These meters are all alike, and picking the right one of one pattern is no feat.
    assert "Every bill gets that one" in printed.out and "picks the right one" not in printed.out
    assert "Europe/Rome" in printed.err
    (tmp_path / "bills.csv").write_text("member,month,category,total\nA,2025-03,household,300\n")
    place = ["--lat", "48.1", "--lon", "11.6", "--kwp", "3", "--model", str(tmp_path / "own.lpmodel")]
    assert main(["study", str(tmp_path / "bills.csv"), "--out", str(tmp_path), *place]) == 0
    assert json.loads(capsys.readouterr().out)["country"] == "DE"
    hourly = pd.read_csv(tmp_path / "hourly.csv")
    assert hourly.groupby(hourly["time"].str[11:13])["load_kwh"].sum().idxmax() == "03"


def test_the_page_trains_and_hands_the_model_to_the_study(turin):
    inputs = Session(site=turin, readings=night_owls(10))
    app = AppTest.from_file(APP_DIR / "app.py", default_timeout=600)
    app.session_state["kept"] = {"session": inputs}
    app.run().switch_page("pages/train.py").run()
    app.button[0].click().run()
    assert not app.exception
    assert any("Yours is better" in text.value for text in app.markdown)
    assert "nothing on a bill" in in_view(app, "What matters on a bill").run().info[0].value
    next(button for button in app.button if button.label == "Use it in my study").click().run()
    assert inputs.model.about["title"] == "Own model of 10 meters"


@pytest.mark.parametrize(
    ("times", "zone"),
    [
        ("2025-01-01T00:00:00+01:00\n2025-07-01T00:00:00+02:00", "Europe/Rome"),
        ("2025-01-01T00:00:00+00:00\n2025-07-01T00:00:00+01:00", "Europe/London"),
        ("2025-01-01T00:00:00+11:00\n2025-07-01T00:00:00+10:00", "Australia/Sydney"),
        ("2025-01-01T00:00:00Z\n2025-07-01T00:00:00Z", "UTC"),
        ("2025-01-01 00:00", None),
    ],
)
def test_the_zone_follows_from_the_offsets(times, zone):
    assert timezone_of_offsets(Source("meters.csv", times.encode())) == zone


def test_a_zone_gives_a_country_and_a_hemisphere():
    site = site_of_timezone("Australia/Sydney")
    assert (site.country, site.latitude, site.longitude) == ("AU", -33, 151)
