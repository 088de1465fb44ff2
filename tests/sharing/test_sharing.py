import numpy as np
import pytest
from scipy import stats

from lpcore.sharing.balance import chance_below, expected_minimum, load_quantile


@pytest.mark.parametrize("limit", [0.1, 1.5, 2.0, 9.0])
def test_it_matches_numerical_integration(limit):
    load = stats.lognorm(s=0.6, scale=1.7)
    mean, variance = np.array([load.mean()]), np.array([load.var()])
    expected = load.expect(lambda x: x, ub=limit) + limit * load.sf(limit)
    assert expected_minimum(mean, variance, np.array([limit])) == pytest.approx(expected, rel=1e-6)
    assert chance_below(mean, variance, np.array([limit])) == pytest.approx(load.cdf(limit))
    assert load_quantile(mean, variance, 0.9) == pytest.approx(load.ppf(0.9))


def test_a_certain_load_shares_the_plain_minimum():
    mean, limit = np.array([0.0, 0, 2, 2, 2, 2]), np.array([0.0, 1, 0, 1, 2, 3])
    assert expected_minimum(mean, np.zeros(6), limit).tolist() == [0, 0, 0, 1, 2, 2]
    assert expected_minimum(mean[:3], np.ones(3), limit[:3]).tolist() == [0, 0, 0]
