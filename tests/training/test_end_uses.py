import numpy as np
import pandas as pd
import pytest

from lpcore.end_uses.devices import DEVICES, shipped_devices
from lpcore.sharing.metrics import nmae
from lpcore.training.end_uses import english_survey, fit_devices, fit_end_uses


def test_the_shipped_model_is_what_the_data_gives(data):
    fitted, shipped = fit_end_uses(data), shipped_devices()
    assert fitted.arrays.keys() == shipped.arrays.keys()
    for name in (name for name in fitted.arrays if not name.startswith("network/")):
        np.testing.assert_allclose(shipped.arrays[name], fitted.arrays[name], atol=1e-6)
    weather = pd.DataFrame({"ghi": np.linspace(0, 500, 72), "temp_air": np.linspace(4, 20, 72)})
    for device in DEVICES:
        activity = shipped.activities("GB")[device]
        assert nmae(shipped.power(device, activity, weather), fitted.power(device, activity, weather)) < 5
    assert shipped.arrays["network/lighting/weight1"].shape == (16, 16)


def test_shares_are_near_the_papers_for_the_uk():
    # Table A2: 18.69 TWh of space heating and 5.07 of hot water, in 107.97.
    shares = shipped_devices().shares("GB")
    assert shares["space_heating"] == pytest.approx(18.69 / 107.97, abs=0.02)
    assert shares["water_heating"] == pytest.approx(5.07 / 107.97, abs=0.01)


def test_lighting_in_a_left_out_month_is_within_the_papers_error(data):
    survey = english_survey(data)
    assert not survey.duplicated(["slot", "fridge", "lighting", "cooking"]).any()
    seen, held = survey[survey["month"] != 10], survey[survey["month"] == 10]
    fitted = fit_devices(seen)
    power = fitted.power("lighting", fitted.activities("GB")["lighting"][held["slot"]], held)
    assert nmae(held["lighting"].to_numpy(), power * seen["lighting"].mean()) < 33
