from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from lpcore.report import result_figures as figures
from lpcore.study import run_study
from lpcore.training.scoring import score_study
from pages.views import accuracy_figures, result_charts
from tests.studies import EDGES, full_study, hours, metered_study

SHARED_BY_HOUR = [0] * 11 + [1, 1] + [0] * 11


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_charts_show_the_sharing_at_the_local_hours_when_it_happens():
    results = run_study(metered_study())
    day = traces(figures.hourly_figure(results, date(2025, 1, 8), 1))["Shared"]
    assert (pd.Timestamp(day.x[11]), list(day.y)) == (pd.Timestamp("2025-01-08 11:00"), SHARED_BY_HOUR)
    assert list(traces(result_charts.typical_days_figure(results, 1))["Shared"].y) == SHARED_BY_HOUR
    assert figures.heat_map_figure(results).data[0].z.T.tolist() == [SHARED_BY_HOUR] * 31
    assert list(traces(result_charts.weekly_figure(results))["Shared"].y) == [2] * 4
    curve = traces(result_charts.duration_figure(results))["Production"]
    assert np.interp([0, 8, 9, 100], curve.x, curve.y).tolist() == [3, 3, 0, 0]  # 2 hours in 24 is 8.3%
    assert list(result_charts.members_figure(results).data[0].x) == pytest.approx([75, 25])


def test_the_day_of_25_hours_is_drawn_whole_with_a_band():
    chart = figures.hourly_figure(run_study(full_study()), date(2025, 10, 26), 1)
    low, high = chart.data[-2:]
    assert len(low.y) == 25
    assert (high.y > low.y).all()


def test_estimated_months_are_marked_and_every_month_has_a_range():
    bars = traces(figures.monthly_figure(run_study(replace(EDGES["one member for one month"], whole_year=True))))
    assert list(bars["Demand"].x[:2]) == ["Jan<br>2025", "Feb*<br>2025"]
    assert list(bars["Demand"].marker.pattern.shape) == [""] + ["/"] * 11
    assert (bars["Shared"].error_y.arrayminus > 0).all()


def test_members_names_stay_text():
    chart = result_charts.members_figure(run_study(EDGES["southern, 14 months"]))
    assert not any("<" in name for name in chart.layout.yaxis.ticktext)


def test_measured_sharing_comes_from_the_readings():
    study = metered_study()
    comparison = score_study(study, study.readings)
    assert list(traces(accuracy_figures.measured_sharing_figure(comparison))["Measured"].y) == [62]
    assert list(traces(accuracy_figures.measured_daily_figure(comparison))["Measured"].y) == [24] * 31


def test_the_week_to_open_on_is_the_most_ordinary_one():
    times = hours("2025-03-03", "2025-03-24")
    assert figures.showcase_day(times, np.repeat([0.0, 2.0, 5.0], 168)) == date(2025, 3, 10)
    assert figures.showcase_day(times[:48], np.ones(48)) == date(2025, 3, 3)
