from lpcore.study_file import save_study
from tests.studies import FULL_PLAN, TURIN, full_study, metered_study, metrics, open_app, run, session_of


def test_one_click_shows_an_examples_result():
    app = run(open_app("start").button(key="example-spanish-school").click())
    assert app.title[0].value == "Results"
    assert "Shared energy a year" in metrics(app)
    assert any("Simulated example" in caption.value for caption in app.caption)


def test_an_example_asks_before_it_replaces_the_users_study():
    for app in (open_app("start", metered_study()), open_app("start", site=TURIN)):
        assert app.button(key="example-london-street").label == "Replace my study"


def test_a_damaged_study_is_refused_and_a_whole_one_replaces_the_open_one():
    study, content = metered_study(), save_study(full_study(), FULL_PLAN)
    app = open_app("start", study)
    run(app.file_uploader[0].set_value(("cut.lpstudy", content[:500], "application/zip")))
    assert "damaged" in app.error[0].value
    assert session_of(app).bills is study.bills
    run(app.file_uploader[0].set_value(("whole.lpstudy", content, "application/zip")))
    assert app.title[0].value == "Results"
    assert session_of(app).method == "knn"
    assert app.session_state["kept"]["plan"] == [FULL_PLAN]
