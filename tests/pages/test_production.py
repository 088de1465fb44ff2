import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from pages.views.production import by_calendar_month, months_to_show, starting_kwp, yearly_use_kwh


def test_starting_size_makes_half_of_a_years_use():
    rows = [("a", "2025-01", 100), ("a", "2025-02", 300), ("b", "2025-01", 800)]
    table = pd.DataFrame(rows, columns=["member", "month", "F1"]).assign(category="household", F2=0.0, F3=0.0)
    assert yearly_use_kwh(Bills(table, get_tariff("it-f123"))) == 12_000
    assert starting_kwp(12_000, 1300) == 4.6


def test_months_to_show_are_the_last_whole_ones():
    def shown(first, last):
        timeline = months_to_show(pd.date_range(first, last, freq="h", tz="UTC"), "Europe/Rome", "IT")
        return timeline.first, timeline.last

    assert shown("2019-01-01", "2019-12-31 23:00") == ("2019-01", "2019-12")
    assert shown("2019-01-01", "2021-03-15") == ("2020-03", "2021-02")
    assert shown("2019-05-10", "2019-05-20") == ("2019-05", "2019-05")


def test_months_of_several_years_are_averaged():
    timeline = Timeline("2023-02", "2024-02", "UTC", "")
    assert by_calendar_month(np.ones(len(timeline)), timeline)[[1, 2]].tolist() == [744, 684]
