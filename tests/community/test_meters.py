from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.readings import Readings, matched
from lpcore.errors import InputError
from tests.studies import flat_bills, hours

POINTS = {"Rossi": "IT001E12345678", "Escuela": "ES0021000000000001RK0F", "Mairie": "01234567890123"}
BILLS = replace(flat_bills(POINTS), register=pd.DataFrame({"supply_point": POINTS}))
HOURS = hours("2025-01-01", "2025-01-02")


@pytest.mark.parametrize(
    ("meter", "member"),
    [
        ("it001e 12345678", "Rossi"),
        ("ROSSI", "Rossi"),
        ("export_IT001E12345678_2025", "Rossi"),
        ("ES0021000000000001RK", "Escuela"),
        ("1234567890123", "Mairie"),
        ("IT001E12345679", "IT001E12345679"),
    ],
)
def test_readings_find_their_member(meter, member):
    assert matched(Readings(pd.DataFrame({meter: 1.0}, HOURS)), BILLS).kwh.columns.tolist() == [member]


def test_two_files_of_one_member_join_unless_they_disagree():
    morning = np.where(HOURS.hour < 12, 1.0, np.nan)
    kwh = pd.DataFrame({"Rossi": morning, "IT001E12345678": morning[::-1] * 2}, HOURS)
    assert matched(Readings(kwh), BILLS).kwh.sum().to_dict() == {"Rossi": 36}
    with pytest.raises(InputError, match="belong to Rossi"):
        matched(Readings(kwh.fillna(5.0)), BILLS)
