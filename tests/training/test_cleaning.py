import numpy as np
import pandas as pd

from lpcore.community.readings import Readings
from lpcore.demand.methods.patterns import cluster
from lpcore.training.cleaning import Cleaning, clean, fill_short_gaps

NAN = np.nan


def test_only_short_inner_gaps_are_filled():
    kwh = np.array([NAN, 1, NAN, NAN, NAN, 5, NAN, NAN, NAN, NAN, 0, NAN])
    np.testing.assert_array_equal(fill_short_gaps(kwh), [NAN, 1, 2, 3, 4, 5, NAN, NAN, NAN, NAN, 0, NAN])


def test_cleaning_counts_what_it_changes(turin):
    times = pd.date_range("2025-04-01", "2025-07-01", freq="h", tz="Europe/Rome", inclusive="left")
    kwh = pd.DataFrame({"A": 0.4, "B": 0.4, "Vacant": 0.01}, times)
    kwh.iloc[10:12, 0] = NAN
    kwh.iloc[50, 0] = 900
    kwh.loc["2025-05-05":"2025-05-20", "B"] = NAN
    cohort, report = clean(Readings(kwh), turin, "household")
    assert report == Cleaning(2, 1, hours_filled=2, spikes_removed=1, incomplete_months=1, low_months=3, months_kept=5)
    assert cohort.valid.tolist() == [[True, True, True], [True, False, True]]
    assert np.nanmax(cohort.kwh) == 0.4


def test_clustering_finds_planted_shapes_and_drops_a_rare_one():
    planted = np.repeat(np.arange(5), [60, 60, 60, 60, 4])
    days = np.eye(24)[planted * 4] + np.random.default_rng(0).uniform(0.1, 0.12, (len(planted), 24))
    found = cluster(days, np.arange(len(days)), range(4, 9), 0.05, seed=0, starts=3)
    assert (found.label[planted == 4] == -1).all()
    assert set(found.label) == {-1, 0, 1, 2, 3}
    assert pd.crosstab(planted, found.label).gt(0).sum(axis=1).tolist() == [1] * 5
