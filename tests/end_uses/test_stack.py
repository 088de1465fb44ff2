from dataclasses import replace

import numpy as np
import pytest

from lpcore.community.site import Site
from lpcore.end_uses.stack import load_by_end_use, sources
from lpcore.study import run_study


@pytest.mark.parametrize(
    "site", [None, Site(69.6, 18.9, "Europe/Oslo", "NO"), Site(-33.9, 151.2, "Australia/Sydney", "AU")]
)
def test_the_stack_sums_to_the_load_every_hour(today, site):
    results = run_study(replace(today.study, site=site)) if site else today
    uses = load_by_end_use(results.load, results.study.site, results.weather)
    assert uses.shape[1] == 8
    assert (uses >= 0).all(axis=None)
    np.testing.assert_allclose(uses.sum(axis=1), results.load.total, rtol=1e-6)
    businesses = results.members.query("category != 'household'")["load_kwh"].sum()
    assert uses["business_kwh"].sum() == pytest.approx(businesses, rel=1e-5)


@pytest.mark.parametrize(
    ("country", "said"),
    [
        (
            "IT",
            [
                "time-use survey of Italy",
                "measured in Italy",
                "all homes in Italy",
                "split among them as in the United Kingdom",
            ],
        ),
        ("GR", ["time-use survey of Greece", "all homes in Greece"]),
        ("GB", ["250 English homes", "all homes in United Kingdom"]),
        ("PT", ["no time-use data for Portugal", "survey of Spain"]),
        ("AU", ["no time-use data for Australia", "English homes", "European Union"]),
    ],
)
def test_sources_state_each_fallback(today, country, said):
    text = " ".join(sources(country, today.weather))
    assert all(words in text for words in said)
