"""The Accuracy page's scores on real meters."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from lpcore.demand.model import DEFAULT_METHOD, METHOD_TITLES
from lpcore.report import scores
from lpcore.words import formatted, say, tr
from pages.common.display import show_chart, show_figures
from pages.views.accuracy_figures import scores_figure


def _one_of(label: str, column: pd.Series, titles: Mapping[str, str] | None = None) -> str:
    said = {value: say(titles[value]) if titles else value for value in column.astype(str)}
    return st.selectbox(label, list(said), 0, said.__getitem__, f"scores-{column.name}", persist_state="session")


def _show_scores(table: pd.DataFrame) -> None:
    st.table(table.map(lambda score: formatted(score, ".1f"), na_action="ignore").fillna("–"), border="horizontal")


def show_stored_scores() -> None:
    """Let the user pick a case, and show how each method did on it."""
    stored = scores.stored_scores()
    answer = st.container()
    with st.container(horizontal=True):
        dataset = _one_of(tr("Real meters"), stored["dataset"], scores.DATASETS)
        stored = stored[stored["dataset"] == dataset]
        members = int(_one_of(tr("Members in the community"), stored["members"].sort_values(ascending=False)))
        bills = _one_of(tr("What the bills show"), stored.loc[stored["members"] == members, "bills"], scores.BILLS)
    case = scores.case_scores(dataset, members, bills)
    default = METHOD_TITLES[DEFAULT_METHOD]
    with answer:
        figures = scores.key_scores(case.loc[default].to_dict(), ("nmae", "mrae", "rae"))
        detail = f"{say(default)}, {say(scores.case_title(dataset, members))}"
        show_figures(figure._replace(detail=detail) for figure in figures)
        st.write(
            tr(
                "{method} is the default method. These errors are from bills alone, which is what you get unless "
                "you upload the billed months' weather. Expect larger ones in another place.",
                method=default,
            )
        )
    for column, measure in zip(st.columns(2), ("nmae", "mrae"), strict=True):
        with column:
            show_chart(scores_figure(case, measure))
    st.caption(" ".join([tr("Shorter is better."), say(scores.WHICH_WEATHER), scores.range_remark(case)]))
    with st.expander(tr("How we scored it")):
        st.write(f"{say(scores.HOW_SCORED)} {say(scores.PUBLISHED_NOTE)}")
    with st.expander(tr("All the scores for this case")):
        _show_scores(scores.case_table(case))
    with st.expander(tr("{method} by community size and kind of bill", method=default)):
        _show_scores(scores.overview_table(DEFAULT_METHOD))
        st.caption(say(scores.RANGE_TEST))
