"""Choose which of the billed months the study covers."""

import pandas as pd
import streamlit as st

from lpcore.community.coverage import best_year
from lpcore.report.headline import month_span
from lpcore.words import say, tr
from pages.common.state import key, session


def choose_period() -> None:
    """Any twelve months in a row, or all of them. With a year of bills or less, there is nothing to choose."""
    inputs = session()
    if inputs.bills is None or len(months := inputs.bills.months) <= 12:
        inputs.period = None
        return
    bills, everything = inputs.bills, (str(months[0]), str(months[-1]))
    best = inputs.memo.get("best year", bills, lambda: best_year(bills))
    years = [(str(first), str(first + 11)) for first in months[:-11]]
    current = inputs.period or everything
    if current[1] < everything[0] or current[0] > everything[1]:
        current = best

    def title(period: tuple[str, str]) -> str:
        span = month_span(pd.period_range(*period, freq="M"))
        if period == everything:
            return tr("{span} (all {months} months)", span=span, months=len(months))
        return tr("{span} (best covered)", span=span) if period == best else say(span)

    options = list(dict.fromkeys([*years, everything, current]))
    chosen = st.selectbox(
        tr("Months to study"),
        options,
        options.index(current),
        title,
        key(f"period-{everything}-{current}"),
        tr("A bill that runs over either end counts for its days inside."),
        width=380,
    )
    if chosen != current:
        inputs.period = None if chosen == everything else chosen
        st.rerun()
    inputs.period = None if current == everything else current
