from lpcore.sharing.within_hour.model import SHIPPED_VARIABILITY
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant
from lpcore.study import Study
from tests.studies import TURIN, flat_bills, in_view, labelled, metrics, open_app, run, session_of
from tests.variability.made_up import as_csv, bursts

STUDY = Study(flat_bills(months=1, kwh=250.0), TURIN, (Plant(3.0),), "slp")
OWN = "Your own minute data"
COUNT = "Count this study's shared energy"


def test_without_bills_it_says_so_and_minute_data_can_still_be_added():
    app = open_app("inside_the_hour")
    assert "no bills yet" in app.info[0].value
    assert len(run(in_view(app, OWN)).file_uploader) == 1


def test_the_choice_sets_the_settlement_and_outlives_a_page_switch():
    app = open_app("inside_the_hour", STUDY)
    hour, half, quarter = (int(value.split()[0]) for value in list(metrics(app).values())[:3])
    assert hour >= half >= quarter and hour > quarter
    run(labelled(app.segmented_control, COUNT).set_value(15))
    run(run(app.switch_page("pages/results.py")).switch_page("pages/inside_the_hour.py"))
    assert session_of(app).settlement == Settlement(15)
    run(labelled(app.segmented_control, "Show").set_value("Year"))
    run(labelled(app.segmented_control, COUNT).set_value(60))
    assert session_of(app).settlement is None


def test_a_saved_studys_own_model_is_kept():
    settlement = Settlement(30, SHIPPED_VARIABILITY.read_bytes())
    assert session_of(open_app("inside_the_hour", STUDY, settlement=settlement)).settlement == settlement


def test_uploading_fitting_and_using_ones_own_readings():
    app = run(in_view(open_app("inside_the_hour", STUDY, settlement=Settlement(15)), OWN))
    app.file_uploader[0].upload("house.csv", as_csv(bursts(14)))
    run(in_view(app, OWN))
    assert len(app.get("plotly_chart")) == 1
    assert f"336 complete hours, from 6 Jan 2025 to 19 Jan 2025, with a mean demand of {bursts(14).mean():.2f} kW" in (
        app.success[0].value
    )
    labelled(app.button, "Fit a model to these readings").click()
    assert run(in_view(app, OWN)).dataframe[1].value.shape == (8, 6)
    app.toggle[0].set_value(True)
    assert session_of(run(in_view(app, OWN))).settlement.model
