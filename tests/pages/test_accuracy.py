from dataclasses import replace

from lpcore.demand.model import fingerprints, shipped_model
from lpcore.examples import SIMULATED
from lpcore.report.tables import to_csv
from tests.studies import EDGES, TURIN, in_view, labelled, metered_study, metrics, open_app, run, session_of


def test_the_stored_scores_are_there_without_any_input():
    app = open_app("accuracy")
    large = metrics(app)["Error in an hour"]
    assert any("20.04%" in text.value for text in app.markdown)
    assert any("from bills alone, which is what you get" in text.value for text in app.markdown)
    run(labelled(app.selectbox, "Members in the community").set_value("3"))
    assert float(metrics(app)["Error in an hour"][:-1]) > float(large[:-1])
    for dataset in labelled(app.selectbox, "Real meters").options:
        assert len(run(labelled(app.selectbox, "Real meters").set_value(dataset)).metric) == 3


def test_uploaded_readings_without_bills_are_scored_on_bills_of_their_own():
    app = open_app("accuracy", site=TURIN)
    content = to_csv(metered_study().readings.tidy()).encode()
    run(app.file_uploader[0].set_value([("meters.csv", content, "text/csv")]))
    assert app.table[-1].value.loc["Error in the bands (band error)", "Score"] == "0.0%"
    assert session_of(app).bills is None
    run(labelled(app.button, "Use these bills in my study").click())
    assert session_of(app).bills.table[["F1", "F2", "F3"]].sum(axis=None) == 744


def test_readings_of_other_members_leave_the_bills_alone():
    study = replace(EDGES["southern, 14 months"], site=TURIN, readings=metered_study().readings)
    app = open_app("accuracy", study)
    assert len(app.table[-1].value) == 12
    assert session_of(app).bills is study.bills
    assert not app.toggle
    assert open_app("accuracy", metered_study()).toggle


def test_meters_that_the_model_has_seen_are_called_an_unfair_test():
    model = replace(shipped_model(), fitted_on=fingerprints(["A"]))
    assert "not a fair test" in open_app("accuracy", metered_study(), model=model).warning[0].value


def test_simulated_readings_are_labelled_in_every_view():
    study = metered_study()
    app = open_app("accuracy", replace(study, readings=replace(study.readings, notes=(SIMULATED,))))
    for view in [tab.label for tab in app.tabs]:
        in_view(app, view)
        assert "no evidence of accuracy" in run(app).warning[0].value
        assert labelled(app.tabs, view).get("plotly_chart")
