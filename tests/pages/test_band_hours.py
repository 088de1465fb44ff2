from tests.community.test_local_bands import BERLIN, BRUSSELS, bills_with
from tests.studies import in_view, labelled, open_app, session_of


def test_unknown_hours_are_asked_for():
    app = open_app("bills", bills=bills_with("HT;NT"), site=BERLIN)
    assert any("only their totals" in warning.value for warning in app.warning)
    for label, value in (("From", "22:30"), ("Until", "06:00"), ("Days", "Monday to Friday")):
        labelled(app.selectbox, label).set_value(value)
    labelled(app.button, "Use these hours").click().run()
    (rule,) = session_of(app).bills.tariff.rules
    assert (rule.all_quarters, len(rule.days)) == ([*range(24), *range(90, 96)], 5)
    assert not any("only their totals" in warning.value for warning in app.warning)


def test_the_sites_hours_are_changed_and_another_tariff_is_chosen():
    app = in_view(open_app("bills", bills=bills_with("HP;HC"), site=BRUSSELS), "Tariff").run()
    assert labelled(app.selectbox, "From").value == "22:00"
    labelled(app.selectbox, "From").set_value("21:00")
    labelled(app.button, "Use these hours").click()
    in_view(app, "Tariff").run()
    night, weekend = session_of(app).bills.tariff.rules
    assert (night.hours[0], weekend.days) == (21, ("sat", "sun", "holiday"))
    labelled(app.selectbox, "Tariff").set_value("France: HP, HC")
    in_view(app, "Tariff").run()
    assert session_of(app).bills.columns == ["HP", "HC"] and not session_of(app).bills.tariff.inferred
