from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from lpcore.end_uses.stack import load_by_end_use
from lpcore.end_uses.what_if import WhatIf
from lpcore.planning.appraisal import appraise
from lpcore.study import run_study
from pages.views import end_use_figures as figures


def height(figure):
    return np.sum([trace.y for trace in figure.data], axis=0)


def test_every_stack_is_as_high_as_the_load_and_says_modelled(today):
    uses, load = load_by_end_use(today.load, today.study.site, today.weather), today.hourly["load_kwh"]
    for figure, expected in [
        (figures.mean_day_stack(uses), load.groupby(load.index.hour).mean()),
        (figures.hourly_stack(uses, (date(2025, 10, 26), 1)), load.loc["2025-10-26"]),
        (figures.hourly_stack(uses, None), load.resample("D").sum()),
        (figures.monthly_stack(uses, today), today.monthly["load_kwh"]),
    ]:
        np.testing.assert_allclose(height(figure), expected, rtol=1e-5)
        assert figure.layout.legend.title.text == "Modelled"
    assert figures.uses_table(uses, today).sum().tolist() == pytest.approx([load.sum(), 100], rel=1e-5)


def test_cards_show_what_shifting_gains_for_the_same_demand(today):
    after = run_study(replace(today.study, what_if=WhatIf(shifted_share=1.0)))
    shared, income, demand = (change for _, _, change in figures.what_if_cards(appraise(today), appraise(after)))
    assert shared == f"+{after.flows.shared.sum() - today.flows.shared.sum():,.0f} kWh".replace(",", "\u00a0")
    assert income.startswith("+")
    assert demand == ""
