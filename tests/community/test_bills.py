import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError

ROW = {"member": "A", "month": "2025-01", "category": "household", "F1": 1.0, "F2": 2.0, "F3": 3.0}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([ROW | {"F1": -1.0}], "negative"),
        ([ROW | {"F2": np.nan}], "each band once"),
        ([ROW | {"F23": 5.0}], "each band once"),
        ([ROW | {"category": "castle"}], "category"),
        ([ROW, ROW], "two bills"),
        ([ROW | {"month": "January"}], "YYYY-MM"),
        ([ROW, ROW | {"month": "2045-01"}], "over 120 months"),
    ],
)
def test_a_bad_table_is_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        Bills(pd.DataFrame(rows), get_tariff("it-f123"))


def test_bills_from_readings_count_gaps_at_the_mean_and_skip_thin_months():
    times = pd.date_range("2025-05-01", "2025-07-01", freq="h", tz="Europe/Rome", inclusive="left")
    kwh = pd.DataFrame({"A": 2.0}, times)
    kwh.iloc[100:110] = kwh.iloc[800:1000] = np.nan
    table = bills_from_readings(Readings(kwh), get_tariff("it-f123"), "Europe/Rome").table
    # May 2025 has 21 workdays and 5 Saturdays: 231 hours of F1, 185 of F2 and 328 of F3.
    assert table.to_numpy().tolist() == [["A", "2025-05", "household", 462, 370, 656]]
