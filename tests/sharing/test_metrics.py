import math

import numpy as np
import pandas as pd
import pytest

from lpcore.sharing import metrics


def test_every_measure_on_four_hours_worked_out_on_paper():
    clock = ["2025-01-31 10:00", "2025-01-31 23:00", "2025-02-01 00:00", "2025-02-01 10:00", "2025-02-01 11:00"]
    times = pd.DatetimeIndex(clock, tz="Europe/Rome")
    hourly = pd.DataFrame(
        {
            "measured_kwh": [2, 4, 1, 5, np.nan],
            "load_kwh": [3.0, 2, 1, 4, 99],
            "production_kwh": [10.0, 0, 0, 4.5, 9],
            "shared_kwh": [3.0, 0, 0, 4, 9],
            "band": ["day", "night", "night", "night", "day"],
        },
        times,
    )
    assert metrics.score(hourly) == pytest.approx(
        {
            "nmae": 100 * 1 / 3,
            "nrmse": 100 * math.sqrt(6 / 4) / 3,
            "nmae_producing": 100 * 1 / 3.5,
            "nrmse_producing": 100 * 1 / 3.5,
            "mrae": 100 * (1 / 2 + 0.5 / 4.5) / 2,
            "rae": 100 * 0.5 / 6.5,
            "bias": 100 * 0.5 / 6.5,
            "pearson_r": 5 / math.sqrt(10 * 5),
            "duration_curve_error": 100 * 2 / 12,
            "band_error": 100 * 4 / 12,
            "mape": 100 * (0.5 + 0.5 + 0 + 0.2) / 4,
            "smape": 100 * (1 / 2.5 + 2 / 3 + 0 + 1 / 4.5) / 4,
        }
    )


def test_zeros_give_nan_and_no_warning():
    zeros = np.zeros(3)
    for measure in (metrics.nmae, metrics.nrmse, metrics.bias, metrics.mape, metrics.pearson_r):
        assert math.isnan(measure(zeros, zeros))
    assert metrics.smape(zeros, zeros) == 0
    assert metrics.bias(np.ones(2), np.zeros(2)) == -100
