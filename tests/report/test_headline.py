from dataclasses import replace

from lpcore.report import headline
from lpcore.study import run_study
from tests.studies import EDGES, full_study, metered_study


def test_figures_of_a_month_worked_out_by_hand():
    results = run_study(metered_study())
    assert [figure[:3] for figure in headline.key_figures(results)] == [
        ("Shared energy in 1 month", "62 kWh", ""),
        ("Production shared", "33%", "of 186 kWh produced"),
        ("Demand covered", "8%", "of 744 kWh used in 1 month"),
    ]
    others = [("Surplus", "124 kWh"), ("From the grid", "682 kWh")]
    assert [figure[:2] for figure in headline.other_figures(results)] == others
    assert headline.scope(results) == "2 members · Turin · Jan 2025"
    assert "your own production" in headline.range_parts(results)[0]


def test_own_use_is_shown_apart_from_sharing():
    study = metered_study()
    results = run_study(replace(study, plants=(replace(study.plants[0], member="B"),)))
    assert headline.other_figures(results)[0][:2] == ("Own use", "46 kWh")  # 62 hours of 0.75
    assert headline.key_figures(results)[0].value == "16 kWh"


def test_fourteen_months_are_quoted_as_one_year():
    results = run_study(EDGES["southern, 14 months"])
    shared, _, demand = headline.key_figures(results)
    assert (shared.label, demand.detail) == ("Shared energy a year", "of 4\u00a0800 kWh used a year")
    assert headline.scope(results).endswith("Jan 2025 to Feb 2026, as one average year")


def test_every_departure_from_the_plain_bills_is_named():
    assert headline.changes(EDGES["no plant"]) == {}
    changes = headline.changes(full_study())
    assert "1 home gets a heat pump" in changes["what_if"]
    assert "1 added member " in changes["added_members"]
    assert "15 minutes" in changes["settlement"]
    assert "use_readings" in changes


def test_the_range_that_leads_is_wider_than_each_of_its_parts():
    results = run_study(EDGES["southern, 14 months"])
    whole, hours, sun = (
        text.values for text in (headline.key_figures(results)[0].detail, *headline.range_parts(results))
    )
    assert whole["low"] <= hours["low"] < sun["low"] < sun["high"] < hours["high"] <= whole["high"]
    total = results.yearly
    assert total["shared_kwh_overall_p10"] < total["shared_kwh_p10"] < total["shared_kwh_p90"]
    assert total["shared_kwh_p90"] < total["shared_kwh_overall_p90"]
