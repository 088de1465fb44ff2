from tests.studies import EDGES, labelled, open_app, run, session_of


def test_three_sizes_then_a_battery_then_one_becomes_the_study():
    app = open_app("compare", EDGES["one member for one month"])
    run(labelled(app.button, "Compare half, the same and double the size").click())
    shared = [int("".join(m.value.split()[:-1])) for m in app.metric if m.label == "Shared energy a year"]
    assert shared[0] < shared[1] < shared[2]
    assert not app.number_input

    run(app.button(key="remove-3 kWp").click())
    labelled(app.number_input, "Battery (kWh)").set_value(5.0)
    labelled(app.text_input, "Name (optional)").set_value("6 kWp")
    run(labelled(app.button, "Add scenario").click())
    assert list(app.session_state["scenarios"]) == ["1.5 kWp", "6 kWp", "6 kWp (2)"]
    assert app.table[0].value.loc["Battery"].tolist() == ["none", "none", "5 kWh"]
    assert session_of(app).plants[0].kwp == 3

    run(app.button(key="open-6 kWp").click())
    assert session_of(app).plants[0].kwp == 6
    assert len(app.session_state["scenarios"]) == 3
