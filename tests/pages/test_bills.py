"""The Bills page."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from lpcore.community.readings import Readings
from lpcore.demand.model import shipped_model
from lpcore.examples import EXAMPLES
from lpcore.planning.plan import Plan
from lpcore.readers.bills import read_bills
from lpcore.solar.plant import Plant
from pages.common.state import Session
from pages.views.bills_figures import coverage, coverage_map
from tests.readers.bill_files import rows_of, text
from tests.studies import in_view, labelled, open_app, run, session_of, unfolded

FRENCH = "Nom;Mois;HP;HC\nA;2025-01;10;20\nA;2025-02;11;21"


def upload(app, content, name="bills.csv"):
    return run(app.file_uploader[0].set_value([(name, content.encode(), "text/csv")]))


def test_an_upload_is_summed_up_and_a_failed_one_leaves_it():
    app = upload(open_app("bills"), FRENCH)
    bills = session_of(app).bills
    assert [metric.value for metric in app.metric] == ["1", "2", "62 kWh", "0%"]
    upload(app, "member,month,kWh\n<b>,2025-01,x\n<b>,2025-02,-1\n<b>,2025-03,1", "bad.csv")
    assert "row 2" in app.error[0].value
    assert "row 3" in app.error[0].value
    assert session_of(app).bills is bills
    assert not labelled(app.button, "Discard these files").click().run().error


def test_questions_are_asked_in_turn():
    app = upload(open_app("bills"), "Mese;kWh\ngen;1.234", "Rossi.csv")
    app.button(key="bills-answer-comma").click().run()
    assert session_of(app).bills is None
    app.button(key="bills-answer-2025").click().run()
    assert rows_of(session_of(app).bills) == [("Rossi", "2025-01", 1234)]


def test_a_column_is_remapped():
    app = upload(open_app("bills"), "Socio;Mese;Xyz\nA;2025-01;50")
    next(menu for menu in app.selectbox if "Xyz" in menu.label).set_value("total")
    labelled(app.button, "Read it this way").click().run()
    assert rows_of(session_of(app).bills) == [("A", "2025-01", 50)]


def test_files_are_added():
    app = upload(open_app("bills"), FRENCH)
    app.radio[0].set_value(True).run()
    upload(app, "Nom;Mois;kWh\nB;2025-01;5")
    assert list(session_of(app).bills.members.index) == ["A", "B"]


def test_a_tariff_file_names_the_bands():
    tariff = {"bands": ["Sun", "Moon"], "rules": [{"band": "Sun", "hours": [[8, 20]]}], "otherwise": "Moon"}
    app = open_app("bills")
    app.file_uploader[1].set_value(("tariff.json", json.dumps(tariff).encode(), "application/json")).run()
    assert session_of(upload(app, "member,month,Moon,Sun\nA,2025-01,1,2")).bills.columns == ["Sun", "Moon"]


@pytest.fixture
def readings():
    return Readings(pd.DataFrame({"A": 0.5}, pd.date_range("2025-01-01", periods=744, freq="h", tz="Europe/Rome")))


def test_real_bills_replace_an_example_and_what_was_its_own(bills, readings, turin):
    plant = Plant(10, 30, 180)
    example = Session(bills, turin, (plant, replace(plant, member="0012")), readings=readings, simulated=True)
    inputs = session_of(upload(open_app("bills", example), FRENCH))
    assert (inputs.simulated, inputs.readings, inputs.plants, inputs.site) == (False, None, (plant,), turin)


def test_real_bills_do_not_inherit_an_examples_place_plant_or_grant(bills):
    example = EXAMPLES["london-street"]
    inputs = Session(bills, example.site, example.plants, simulated=True)
    app = upload(open_app("bills", inputs, Plan().changed("costs", grant_percent=40.0)), FRENCH)
    assert (inputs.site, inputs.plants, app.session_state["kept"]["plan"]) == (None, (), [Plan()])


def test_a_model_trained_on_an_example_does_not_serve_real_bills(bills, turin):
    trained = replace(shipped_model())
    for model, remaining in ((trained, None), (shipped_model(), shipped_model())):
        app = open_app("bills", Session(bills, turin, model=model, simulated=True))
        app.session_state["kept"]["bills-uploads"].simulated_models.add(trained)
        assert session_of(upload(app, FRENCH)).model is remaining


def test_bills_are_worked_out_from_readings(readings):
    app = unfolded(open_app("bills", Session(readings=readings))).run()
    labelled(unfolded(app).button, "Work out the bills from these readings").click().run()
    assert app.metric[2].value == "372 kWh"
    assert session_of(app).use_readings
    assert not session_of(unfolded(app).toggle[0].set_value(False).run()).use_readings


def test_removed_readings_are_no_longer_announced(bills):
    app = run(unfolded(open_app("bills", Session(bills))))
    content = b"time,kwh\n2025-04-13 00:00,1\n2025-04-13 01:00,2"
    run(labelled(unfolded(app).file_uploader, "Meter files").set_value([("casa.csv", content, "text/csv")]))
    assert "3 kWh" in app.success[0].value
    run(labelled(unfolded(app).button, "Remove the readings").click())
    assert (session_of(app).readings, len(run(unfolded(app)).success)) == (None, 0)


def test_of_many_members_the_map_shows_only_those_with_gaps():
    rows = [f"Home {number},2025-0{month},100" for number in range(50) for month in (1, 2)]
    app = in_view(upload(open_app("bills"), "\n".join(["member,month,kWh", *rows])), "Coverage").run()
    assert (app.success[0].value, len(app.get("plotly_chart"))) == ("All 50 members have a bill for every month.", 0)
    upload(app, "\n".join(["member,month,kWh", *rows[:-1]]))
    in_view(app, "Coverage").run()
    assert json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["yaxis"]["ticktext"] == ["Home 49"]


def test_the_map_shows_gaps_first_and_names_as_text():
    rows = "A,2025-01,5\nA,2025-02,0\nA,2025-03,5\n<b>,gen-feb 2025,9"
    bills = read_bills(text("member,month,kWh\n" + rows))
    assert coverage(bills)[0].tolist() == [[0, 1, 0], [2, 2, 3]]
    assert coverage_map(bills, bills.members.index, 1).layout.yaxis.ticktext == ("&lt;b&gt;",)


def test_a_guess_is_shown_until_it_is_confirmed():
    app = upload(open_app("bills"), "Socio;Tipo;Mese;kWh\nA;Xyz;2025-01;2000")
    assert any("Xyz" in line.value for line in app.markdown)
    run(labelled(app.button, "These guesses are right").click())
    assert not any("Xyz" in line.value for line in app.markdown)
    assert session_of(app).bills.members.loc["A", "kind"] == "business"


def test_new_bills_start_from_their_best_year_and_corrections_keep_the_choice():
    rows = [f"{name};Xyz;2025-{month:02};100" for name in "AB" for month in range(1, 13)]
    app = upload(open_app("bills"), "\n".join(["Socio;Tipo;Mese;kWh", *rows, "A;Xyz;2026-01;100"]))
    assert session_of(app).period == ("2025-01", "2025-12")
    assert [metric.value for metric in app.metric][1::2] == ["12", "0%"]
    run(labelled(app.selectbox, "Months to study").set_value(("2025-01", "2026-01")))
    run(labelled(app.button, "These guesses are right").click())
    assert session_of(app).period is None
    assert app.metric[3].proto.delta_description == "for 1 of 2 members"
