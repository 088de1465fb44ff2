import pytest

from lpcore.buildings.regression import CANDIDATES
from lpcore.solar.plant import Plant
from lpcore.study import Study
from tests.buildings.made_up import town
from tests.studies import EDGES, HOSTILE, TURIN, flat_bills, in_view, labelled, metrics, open_app, run, session_of

STUDY = Study(flat_bills(months=1), TURIN, (Plant(30.0),), "slp")


def add(app, name):
    labelled(app.text_input, "Name").set_value(name)
    return run(labelled(app.button, "Add to the community").click())


def on_tab(app, title):
    return run(in_view(app, title))


def yearly(app):
    return int("".join(filter(str.isdigit, metrics(app)["Demand in a year"])))


def test_it_estimates_without_a_study():
    app = open_app("new_building")
    small = yearly(app)
    assert yearly(run(labelled(app.number_input, r"Floor area \(m²\)").set_value(6000.0))) > 2 * small
    assert labelled(app.button, "Add to the community").disabled
    assert any("somewhere new" in text.value for text in on_tab(app, "How accurate is it?").markdown)
    for part, learners in {"regression": 6, "clustering": 4, "peak": 6}.items():
        app.segmented_control[0].set_value(part)
        assert len(on_tab(app, "How accurate is it?").dataframe[1].value) == learners
    assert "where the meters are" in on_tab(app, "Fit your own").info[0].value


def test_a_building_joins_once_and_leaves():
    app = add(open_app("new_building", STUDY), HOSTILE[2])
    assert [(member.name, member.category) for member in session_of(app).added_members] == [(HOSTILE[2], "school")]
    for taken in (HOSTILE[2], "B", " "):
        assert add(app, taken).error
    assert len(session_of(app).added_members) == 1
    assert session_of(run(labelled(app.button, "Remove").click())).added_members == ()


@pytest.mark.parametrize("edge", ["all zeros", "no plant", "southern, 14 months"])
def test_edges(edge):
    assert "The community now shares" in add(open_app("new_building", EDGES[edge]), "Gym").success[0].value


def test_fitting_to_ones_own_buildings(monkeypatch):
    monkeypatch.setattr("lpcore.buildings.evaluation.FOLDS", 2)
    for name, candidates in CANDIDATES.items():
        monkeypatch.setitem(CANDIDATES, name, candidates[:1])
    attributes, readings = town(15)
    app = on_tab(open_app("new_building", STUDY), "Fit your own")
    app.file_uploader[0].upload("buildings.csv", attributes.to_csv().encode())
    app.file_uploader[1].upload("meters.csv", readings.kwh.loc[:"2025-01-31"].add_suffix(" (kWh)").to_csv().encode())
    labelled(on_tab(app, "Fit your own").button, "Fit to my buildings").click()
    assert "Your model of 15 buildings" in on_tab(app, "Fit your own").success[-1].value
    assert labelled(on_tab(app, "Describe it").selectbox, "Building use").options == ["Depot", "School"]
    assert not any("somewhere new" in text.value for text in on_tab(app, "How accurate is it?").markdown)
