import pytest

from lpcore.end_uses.what_if import WhatIf
from lpcore.planning.plan import Plan
from tests.studies import EDGES, flat_bills, full_study, labelled, metrics, open_app, run, session_of


def test_the_size_and_method_change_the_result_and_are_kept():
    app = open_app("results", EDGES["no plant"])
    assert metrics(app)["Shared energy a year"] == "0 kWh"
    run(labelled(app.number_input, "Plant size (kWp)").set_value(4.0))
    first = metrics(app)["Shared energy a year"]
    run(labelled(app.button_group, "Method").set_value("random-forest"))
    assert len({"0 kWh", first, metrics(app)["Shared energy a year"]}) == 3
    run(run(app.switch_page("pages/start.py")).switch_page("pages/results.py"))
    assert labelled(app.number_input, "Plant size (kWp)").value == 4
    assert labelled(app.button_group, "Method").value == "random-forest"


def test_a_short_study_can_be_stretched_to_a_year():
    app = open_app("results", EDGES["one member for one month"])
    assert "Shared energy in 1 month" in metrics(app)
    run(app.toggle[0].set_value(True))
    assert "Shared energy a year" in metrics(app)


@pytest.mark.parametrize("page", ["results", "report", "sizing", "money", "members", "compare"])
def test_a_what_if_is_announced_and_can_be_switched_off(page):
    app = open_app(page, full_study())
    changes = [text.value for text in app.markdown if text.value.startswith(":material/tune:")]
    assert len(changes) == (5 if page == "results" else 4)
    assert "heat pump" in changes[0]
    run(app.button(key="switch-off-what_if").click())
    assert session_of(app).what_if is None


def test_settings_for_former_members_are_named_and_mended():
    plan = Plan(exempt_members=("Caffè", "Gym"))
    plain = {"period": None, "keys": None, "settlement": None, "method": "slp"}
    app = open_app("results", full_study(), plan, bills=flat_bills(["Gym"]), what_if=WhatIf(5), **plain)
    assert (len(app.warning), len(app.error), len(app.metric)) == (5, 0, 0)
    for remedy in ("Give it its own", "Drop its estimate", "Switch the what-if", "Stop using", "Remove the mark"):
        run(labelled(app.button, remedy).click())
    run(labelled(app.button, "Count them as an investor").click())
    assert not app.warning and not app.error
    assert "Shared energy a year" in metrics(app)
    assert [(plant.kwp, plant.member) for plant in session_of(app).plants] == [(5, None), (10, None)]
    assert app.session_state["kept"]["plan"][0].exempt_members == ("Gym",)


@pytest.mark.parametrize("page", ["results", "sizing", "money", "members", "report"])
def test_a_page_says_once_that_an_example_is_simulated(page):
    app = open_app(page, EDGES["one member for one month"], simulated=True)
    assert sum("Simulated example" in caption.value for caption in app.caption) == 1
