from dataclasses import replace

from lpcore.report.readable import full_monthly_table
from lpcore.study import run_study
from pages.views.results import monthly_table
from tests.studies import EDGES


def test_the_screen_stars_an_estimated_month_and_the_documents_say_how_much():
    results = run_study(replace(EDGES["one member for one month"], whole_year=True))
    assert monthly_table(results).index[:2].tolist() == ["Jan 2025", "Feb 2025*"]
    assert full_monthly_table(results)["Demand estimated (%)"].iloc[:2].round().tolist() == [0, 100]
