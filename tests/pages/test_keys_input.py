from tests.sharing.test_keys import JANUARY
from tests.studies import labelled, open_app, run, session_of


def test_keys_are_chosen_on_the_results_page_and_the_file_is_offered():
    app = open_app("results", JANUARY)
    for chosen, stored in (("pooled", "pooled"), ("own", "pooled"), ("consumption", None)):
        app.session_state["keys"] = True
        box = labelled(run(app).selectbox, "Keys").set_value(chosen)
        app.session_state["keys"] = True
        assert session_of(run(box)).keys == stored
        assert any("CAU" in field.label for field in app.text_input) == (chosen == "consumption")
