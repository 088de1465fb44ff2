"""The Sizing, Money and Members pages, which share one plan."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from playwright.sync_api import expect

from lpcore.community.entered import Typical, with_typical
from lpcore.community.site import Site
from lpcore.planning.plan import Plan, Prices, PriceSeries
from lpcore.solar.plant import Plant
from lpcore.solar.weather import Production
from lpcore.study import run_study
from pages.common.state import Session
from tests.browser import go_to, settle
from tests.studies import in_view, labelled, open_app, run


@pytest.fixture
def inputs(bills, turin):
    return Session(bills, turin, (Plant(10.0),), method="slp")


def test_a_year_made_from_one_month_is_declared(inputs):
    inputs.bills = replace(inputs.bills, table=inputs.bills.table[:1])
    for page in ("sizing", "money", "members"):
        assert "cover 1 of 12 months" in open_app(page, inputs).markdown[-1].value


def test_the_page_that_sizes_a_plant_says_that_the_weather_is_an_estimate(inputs):
    assert "Confirm it with PVGIS" in open_app("sizing", inputs).markdown[-1].value


def test_settings_reach_the_figures_and_survive_a_page_switch(inputs):
    app = open_app("money", inputs)
    assert any("need checking before an investment" in caption.value for caption in app.caption)
    labelled(app.number_input, "Market price (").set_value(160.0).run()
    labelled(app.selectbox, "Region").set_value("Lazio").run()
    labelled(app.number_input, "Capital grant").set_value(40.0).run()
    assert any("non-profit bodies: 2 of 3" in caption.value for caption in app.caption)
    inputs.bills = replace(inputs.bills, register=pd.DataFrame({"status": {"Caffè Centrale": "non-profit"}}))
    labelled(app.number_input, "Small plant: base").set_value(81.0).run()
    app.switch_page("pages/members.py").run().switch_page("pages/money.py").run()
    run(in_view(app, "First year"))
    assert labelled(app.metric, "Mean premium").value == "€105.0/MWh"
    assert "€7\u00a0200" in app.subheader[0].value
    labelled(app.number_input, "Plant cost").set_value(90_000.0).run()
    assert labelled(app.metric, "Payback").value == "Never"


def test_the_best_size_can_be_adopted_and_a_limit_lifted(inputs):
    app = open_app("sizing", inputs)
    labelled(app.number_input, "Roof limit").set_value(2.0).run()
    labelled(app.button, "Use ").click().run()
    assert 1.7 < inputs.plants[0].kwp <= 2
    labelled(app.number_input, "Roof limit").set_value(None).run()
    assert float(app.metric[0].value.split()[0]) > 2


def test_shares_over_the_whole_are_refused_and_can_be_corrected(inputs):
    app = open_app("members", inputs)
    labelled(app.number_input, "Share for producers").set_value(95.0).run()
    assert "more than 100" in app.error[0].value
    labelled(app.number_input, "Share for the community").set_value(0.0).run()
    assert labelled(app.metric, "Kept by the community").value == "€0"


@pytest.mark.parametrize("page", ["money", "sizing"])
def test_london_is_asked_for_its_prices_before_any_verdict(inputs, page):
    inputs.site = Site(51.5, 0, "Europe/London", "GB")
    app = open_app(page, inputs)
    for label, value in (("Market price (£", 80.0), ("Plant cost (£", 1200.0), ("Yearly upkeep (£", 25.0)):
        assert not app.metric
        assert any("no verdict" in info.value for info in app.info)
        labelled(app.number_input, label).set_value(value).run()
    assert any("£" in metric.value for metric in app.metric)


def test_a_plants_owner_and_start_are_in_plain_sight(inputs):
    app = open_app("plant", inputs)
    labelled(app.selectbox, "On whose roof and meter").set_value("Casa Verde").run()
    labelled(app.checkbox, "It already exists").check().run()
    labelled(app.date_input, "Started on").set_value(date(2020, 5, 1)).run()
    assert (inputs.plants[0].owned_by, inputs.plants[0].started) == (("member", "Casa Verde"), "2020-05-01")
    for position, kind in ((0, "community"), (1, "investor")):
        labelled(app.selectbox, "Owner").set_value(position).run()
        assert inputs.plants[0].owner == kind
    labelled(app.checkbox, "It already exists").uncheck().run()
    labelled(app.number_input, "Loan (%)").set_value(50.0).run()
    assert inputs.plants == (Plant(10, member="Casa Verde", owner="investor", loan_percent=50),)


def test_one_month_of_production_is_no_error_and_leads_to_the_sum_received(inputs):
    study = replace(inputs.study(), bills=replace(inputs.bills, table=inputs.bills.table[:1]))
    results = run_study(study)
    inputs.bills = study.bills
    inputs.production = Production(pd.Series(results.flows.production, results.timeline.times), "meter")
    for page in ("money", "members"):
        app = open_app(page, inputs)
        assert not app.error
    run(in_view(app, "A sum received"))
    labelled(app.number_input, "Sum received").set_value(100.0).run()
    assert app.dataframe[0].value.iloc[:, -1].sum() == pytest.approx(100)


def test_the_page_says_only_that_assumed_members_are_not_paid(inputs):
    inputs.bills = with_typical(inputs.bills, [Typical("home", 2)])
    app = run(in_view(open_app("members", inputs), "A sum received"))
    labelled(app.number_input, "Sum received").set_value(100.0).run()
    (said,) = (warning.value for warning in app.warning if "Assumed members" in warning.value)
    assert "are not paid" in said


def test_prices_that_do_not_fit_can_be_removed(inputs):
    plan = Plan(prices=Prices(series=PriceSeries("p.csv", "2025-01-01T00:00+01:00", (1.0,))))
    app = open_app("money", inputs, plan=plan)
    assert "no prices for" in app.error[0].value
    assert labelled(app.button, "Use one price").click().run().metric


def test_boxes_that_two_pages_share_keep_their_values_in_a_browser(page):
    boxes = {"Usable battery capacity (kWh)": "25", "Battery power (kW)": "7"}
    page.goto("/")
    settle(page)
    page.get_by_role("button", name="See the result").first.click()
    expect(page.get_by_role("heading", name="Results", exact=True)).to_be_visible()
    go_to(page, "Sizing")
    page.get_by_text("Battery", exact=True).click()
    for label, value in boxes.items():
        page.get_by_label(label, exact=True).fill(value)
        page.keyboard.press("Enter")
    settle(page)
    for title in ("Money", "Sizing"):
        go_to(page, title)
        for label, value in {**boxes, "Market price (€/MWh)": "80"}.items():
            expect(page.get_by_label(label, exact=True)).to_have_value(value)


def test_an_older_study_shows_the_marks_that_overrule_a_status(inputs):
    app = open_app("members", inputs, Plan(exempt_members=("Caffè Centrale",)))
    assert "Caffè Centrale" in app.warning[0].value
    assert "status is business" in app.warning[0].value
    assert any("non-profit bodies: 3 of 3" in caption.value for caption in app.caption)
    run(labelled(app.button, "Go by each member's status").click())
    assert not any("status is business" in warning.value for warning in app.warning)
    assert any("non-profit bodies: 2 of 3" in caption.value for caption in app.caption)
