"""Every view of every page, on the communities most likely to break it."""

import json
import re
from dataclasses import replace
from functools import cache

import pytest

from lpcore.community.bills import Bills
from lpcore.end_uses.what_if import WhatIf
from lpcore.memo import Memo
from lpcore.resources import APP_DIR
from lpcore.solar.plant import Plant
from lpcore.study import Study
from tests.studies import (
    EDGES,
    TURIN,
    flat_bills,
    full_study,
    in_view,
    metered_study,
    open_app,
    run,
    unfolded,
)

PAGES = sorted(path.stem for path in (APP_DIR / "pages").glob("[a-z]*.py"))
NAMES = ("=1+1", "<b>", "[x](y)", ":red[x]", "$x$")
NOT_A_NUMBER = re.compile(r"\b(nan|inf|NaT)\b")


def businesses_with_gaps():
    """30 months less a few, with markup for names and a plant behind each meter."""
    bills = flat_bills(NAMES, 30, 900.0)
    table = bills.table[~bills.table["month"].astype(str).str.endswith("-03")].iloc[4:].assign(category="business")
    plants = [Plant(2.0, name=name, member=name, existing=name == "<b>") for name in NAMES]
    return Study(Bills(table, bills.tariff), replace(TURIN, name="[x](y)"), plants, "slp")


STUDIES = EDGES | {
    "nothing yet": None,
    "all zeros": replace(EDGES["all zeros"], what_if=WhatIf(1, shifted_share=1.0)),
    "polar night": replace(EDGES["polar night"], what_if=WhatIf(1, shifted_share=1.0)),
    "0 kWp": Study(flat_bills(months=1), TURIN, (Plant(0.0),), "slp"),
    "businesses with gaps": businesses_with_gaps(),
    "every input set": full_study(),
    "a month of own production": metered_study(),
}
NEED_A_YEAR = ("sizing", "money", "members")
NEED_BILLS = (*NEED_A_YEAR, "results", "report", "compare", "end_uses")


@cache
def memo_of(edge):
    return Memo()


def check(app, errors_allowed):
    assert errors_allowed or not [error.value for error in app.error]
    kinds = (app.markdown, app.caption, app.info, app.warning, app.success, app.subheader, app.metric)
    texts = [element.value for kind in kinds for element in kind]
    texts += [element.label for kind in (app.button, app.number_input, app.metric) for element in kind]
    texts += [metric.proto.delta_description for metric in app.metric]
    assert [text for text in texts if NOT_A_NUMBER.search(text) or any(name in text for name in NAMES)] == []
    for chart in app.get("plotly_chart"):
        assert all("<b>" not in trace.get("name", "") for trace in json.loads(chart.proto.spec)["data"])


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("edge", STUDIES)
def test_every_view_draws(edge, page):
    app = open_app(page, STUDIES[edge], memo=memo_of(edge))
    refused = edge == "a month of own production" and page in NEED_A_YEAR
    check(app, refused)
    assert len(app.title) == 1
    if page in ("bills", "plant"):
        check(run(unfolded(app)), refused)
    for view in [tab.label for tab in app.tabs][1:]:
        check(run(in_view(app, view)), refused)
        assert [tab.label for tab in app.tabs if tab.children] == [view]
    if edge == "nothing yet" and page in NEED_BILLS:
        assert "no bills yet" in app.info[0].value
