"""A fifth method is a class and its line in the list, and no stored model minds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.archive import pack, unpack
from lpcore.community.timeline import Timeline
from lpcore.demand.cohort import Cohort
from lpcore.demand.methods.slp import StandardProfile
from lpcore.demand.model import METHODS, SHIPPED_MODEL, Model, method_titles, shipped_model
from lpcore.demand.reconstruct import reconstruct
from lpcore.errors import InputError
from lpcore.study import Study, run_study
from lpcore.training.fitting import fit_model
from lpcore.words import Message

FOUR = ["stacking", "random-forest", "knn", "slp"]


class MeanDay(StandardProfile):
    title = Message("Mean day")

    def fit(self, cohorts, profiles):
        self.day_ = np.nanmean(cohorts[0].shapes, axis=(0, 1))
        return self

    def predict(self, query):
        return np.broadcast_to(self.day_, query.blank_shapes().shape)

    def to_arrays(self):
        return {"day": self.day_}

    @classmethod
    def from_arrays(cls, arrays):
        method = cls()
        method.day_ = arrays["day"]
        return method


@pytest.fixture
def fifth(monkeypatch):
    monkeypatch.setitem(METHODS, "mean-day", MeanDay)


@pytest.fixture
def sample(cases):
    return (cases / "models" / "format-1.lpmodel").read_bytes()


@pytest.fixture
def with_five(fifth, sample, turin):
    """The sample, with the fifth method fitted on meters that peak at 05:00."""
    months = Timeline("2025-02", "2025-03", turin.timezone, turin.country)
    kwh = np.where(months.clock.hour == 5, 3.0, 0.3) * np.random.default_rng(0).gamma(8, 1 / 8, (6, len(months)))
    cohorts = [Cohort(turin, months, kind, pd.Index(list("abcdef")), kwh) for kind in ("household", "business")]
    base = Model.from_bytes(sample)
    return fit_model(cohorts, base.profiles, "Five", base, methods=["mean-day"]).to_bytes()


def peak_hour(load):
    hourly = load.hourly().sum(axis=1)
    return hourly.groupby(hourly.index.hour).mean().idxmax()


def test_older_files_open_with_the_methods_that_they_hold(fifth, sample):
    for content in (sample, SHIPPED_MODEL.read_bytes()):
        assert list(method_titles(Model.from_bytes(content))) == FOUR


def test_a_study_that_asks_for_a_method_which_its_model_lacks_is_told_so(fifth, bills, turin):
    with pytest.raises(InputError, match=r"fitted without Mean day.*Stacking, Random Forest, k-NN and Standard"):
        run_study(Study(bills, turin, method="mean-day"))


def test_the_new_method_is_fitted_stored_offered_and_used(with_five, bills, turin):
    model = Model.from_bytes(with_five)
    assert method_titles(model)["mean-day"] == "Mean day"
    assert peak_hour(run_study(Study(bills, turin, method="mean-day", model=model)).load) == 5


def test_an_lpcore_without_the_method_uses_the_others_and_loses_nothing(with_five, sample, bills, turin, monkeypatch):
    monkeypatch.delitem(METHODS, "mean-day")
    model = Model.from_bytes(with_five)
    assert (list(method_titles(model)), model.unknown_methods) == (FOUR, ["mean-day"])
    now, before = (reconstruct(bills, turin, "knn", own).total for own in (model, Model.from_bytes(sample)))
    assert np.array_equal(now, before)
    with pytest.raises(InputError, match=r"mean-day.*update lpcore"):
        reconstruct(bills, turin, "mean-day", model)
    saved_again = model.to_bytes()
    monkeypatch.setitem(METHODS, "mean-day", MeanDay)
    assert peak_hour(reconstruct(bills, turin, "mean-day", Model.from_bytes(saved_again))) == 5


def test_a_file_with_no_known_method_is_not_called_damaged(sample, monkeypatch):
    monkeypatch.setattr("lpcore.demand.model.METHODS", {"mean-day": MeanDay})
    with pytest.raises(InputError, match="none of this model's methods"):
        Model.from_bytes(sample)


def test_a_file_that_lost_a_method_which_it_lists_is_damaged(sample):
    arrays, about = unpack(sample, "model", 1, "sample")
    with pytest.raises(InputError, match="damaged"):
        Model.from_bytes(pack("model", 1, {key: a for key, a in arrays.items() if "/knn/" not in key}, about))


def test_a_method_held_for_homes_alone_serves_homes_alone():
    methods = {key: method for key, method in shipped_model().methods.items() if key != ("business", "knn")}
    model = replace(shipped_model(), methods=methods)
    assert "knn" in model.method_names(["household"]) and "knn" not in method_titles(model)
    with pytest.raises(InputError, match="fitted without k-NN"):
        model.require("knn", "school")


@pytest.mark.parametrize(("written", "steps"), [(1, [1, 3]), (2, [3]), (3, [3]), (4, [])])
def test_an_older_format_goes_through_each_later_migration_in_order(written, steps):
    migrations = {n: lambda arrays, about, n=n: (arrays, {"steps": [*about["steps"], n]}) for n in (3, 1)}
    content = pack("model", written, {}, {"steps": []})
    assert unpack(content, "model", 4, "old", migrations=migrations)[1] == {"steps": steps}
