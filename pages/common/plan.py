"""The session's plan."""

import streamlit as st

from lpcore.errors import InputError
from lpcore.planning.appraisal import Appraisal, appraise
from lpcore.planning.plan import Plan
from lpcore.results import Results
from lpcore.study import for_a_year, run_study
from lpcore.words import tr
from pages.common.frame import plain
from pages.common.state import kept, session


def _holder() -> list[Plan]:
    return kept("plan", lambda: [Plan()])


def current_plan() -> Plan:
    """This user's plan. `open_study` puts it back to the defaults."""
    return _holder()[0]


def set_plan(plan: Plan) -> None:
    """Replace the plan. Call `reset_widgets` too if its widgets are on the page."""
    _holder()[0] = plan


def year_of_results(results: Results) -> Results:
    """The study over a whole year. If its months are too few to estimate one, say so and end the page."""
    try:
        with st.spinner(tr("Working out every hour...")):
            return run_study(for_a_year(results.study), session().memo)
    except InputError as error:
        st.info(plain(tr("This needs a whole year, which cannot be estimated: {reason}", reason=error.message)))
        st.stop()


def current_appraisal(results: Results) -> Appraisal:
    """The results under this user's plan."""
    plan = current_plan()
    return session().memo.get("appraisal", (results, plan), lambda: appraise(results, plan))
