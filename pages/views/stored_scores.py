"""The Accuracy page's scores on real meters."""

import pandas as pd
import streamlit as st

from lpcore.demand.model import DEFAULT_METHOD, METHOD_TITLES
from lpcore.report import scores
from pages.common.display import show_chart, show_figures
from pages.views.accuracy_figures import scores_figure


def _one_of(label: str, column: pd.Series) -> str:
    return st.selectbox(label, column.astype(str).unique().tolist(), key=f"scores-{label}", persist_state="session")


def _show_scores(table: pd.DataFrame) -> None:
    st.table(table.map("{:.1f}".format, na_action="ignore").fillna("–"), border="horizontal")


def show_stored_scores() -> None:
    """Let the user pick a case, and show how each method did on it."""
    stored = scores.stored_scores()
    answer = st.container()
    with st.container(horizontal=True):
        dataset = _one_of("Real meters", stored["dataset"])
        stored = stored[stored["dataset"] == dataset]
        members = int(_one_of("Members in the community", stored["members"].sort_values(ascending=False)))
        bills = _one_of("What the bills show", stored.loc[stored["members"] == members, "bills"])
    case = scores.case_scores(dataset, members, bills)
    default = METHOD_TITLES[DEFAULT_METHOD]
    with answer:
        figures = scores.key_scores(case.loc[default].to_dict(), ("nmae", "mrae", "rae"))
        show_figures(figure._replace(detail=f"{default}, {members} {dataset}") for figure in figures)
        st.write(
            f"{default} is the default method. These errors are from bills alone, which is what you get unless "
            "you upload the billed months' weather. Expect larger ones in another place."
        )
    for column, measure in zip(st.columns(2), ("nmae", "mrae"), strict=True):
        with column:
            show_chart(scores_figure(case, measure))
    st.caption(f"Shorter is better. {scores.WHICH_WEATHER} {scores.range_remark(case)}")
    with st.expander("How we scored it"):
        st.write(f"{scores.HOW_SCORED} {scores.PUBLISHED_NOTE}")
    with st.expander("All the scores for this case"):
        _show_scores(scores.case_table(case))
    with st.expander(f"{default} by community size and kind of bill"):
        _show_scores(scores.overview_table(DEFAULT_METHOD))
        st.caption(scores.RANGE_TEST)
