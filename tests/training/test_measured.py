"""A short run of the accuracy benchmark on the measured data."""

import numpy as np
import pytest

from benchmarks import cases
from benchmarks.accuracy import mean_scores
from benchmarks.italian_set import SITE, ItalianSet
from benchmarks.italy import summed_error
from lpcore.demand.model import METHODS, shipped_model
from lpcore.demand.profiles import shipped_profiles
from lpcore.demand.reconstruct import reconstruct
from lpcore.training.pooling import fit_profiles
from lpcore.training.validation import Fold, unseen_load, without

pytestmark = pytest.mark.usefixtures("data")


def test_every_method_beats_the_paper_and_the_even_spread_on_37_unseen_london_homes():
    case = cases.london()
    homes, bills = case.measured.columns[:37], case.bills("uk-rag")
    folds = [Fold(homes, cases.fitted(without(cases.home_cohorts(), homes), tuple(METHODS)))]
    loads = {method: unseen_load(folds, bills, case.site, case.timeline, method) for method in METHODS}
    even = mean_scores(case, cases.even_spread(loads["slp"]), 37, 1)["nmae"]
    for load in loads.values():
        assert mean_scores(case, load, 37, 1)["nmae"] < min(20.04, even)
    with pytest.raises(ValueError, match="fitted on"):
        unseen_load([Fold(homes, shipped_model())], bills, case.site, case.timeline, "slp")


def test_the_shipped_model_meets_its_italian_targets():
    users = ItalianSet.load()
    assert not shipped_model().has_seen(users.table["user"]).any()
    load = reconstruct(users.bills(), SITE)
    assert summed_error(users, load, "household") <= 6.7
    assert summed_error(users, load, "business") < 9.7


def test_the_shipped_profiles_are_what_the_code_fits():
    fitted = fit_profiles(cases.home_cohorts() + cases.building_cohorts(), cases.published()).arrays
    assert fitted.keys() == shipped_profiles().arrays.keys()
    for key, profile in fitted.items():
        np.testing.assert_allclose(shipped_profiles().arrays[key], profile, rtol=1e-4)
