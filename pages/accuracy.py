"""How close the reconstruction comes to real meters: ours, and the user's."""

from collections.abc import Callable

import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.site import Site
from lpcore.community.tariffs import built_in_tariffs, usual_tariff
from lpcore.examples import SIMULATED
from lpcore.report.scores import key_scores, measures_table
from lpcore.study import Study
from lpcore.training.scoring import Comparison, can_score, score_study
from lpcore.words import Message, say, tr
from pages.common.bills_upload import use_own_bills
from pages.common.display import choose_days, choose_method, show_chart, show_figures, show_views
from pages.common.frame import open_page, plain, showing_errors
from pages.common.place_input import ask_where_meters_are
from pages.common.readings_input import readings_input
from pages.common.state import key, reset_widgets, session
from pages.views import accuracy_figures as figures
from pages.views.stored_scores import show_stored_scores

open_page(tr("Accuracy"), tr("How close do hours rebuilt from bills come to real meters?"))
inputs = session()


def derived_bills(readings: Readings, site: Site) -> Bills:
    """The bills that the readings would have given, in a tariff of the user's choice."""
    st.write(tr("These readings have no bills, so their bills are worked out from them. Members count as households."))
    tariffs = built_in_tariffs()
    name = st.selectbox(
        tr("Bands on those bills"),
        list(tariffs),
        list(tariffs).index(usual_tariff(site.country).name),
        format_func={name: say(tariff.title) for name, tariff in tariffs.items()}.__getitem__,
        key=key("derived-tariff"),
        width=380,
        persist_state="session",
    )
    bills = inputs.memo.get(
        "derived bills", (readings, name, site), lambda: bills_from_readings(readings, tariffs[name], site.timezone)
    )
    if (inputs.bills is None or inputs.simulated) and st.button(tr("Use these bills in my study")):
        use_own_bills(bills)
        inputs.readings = readings
        reset_widgets()
        st.switch_page("pages/results.py")
    return bills


def study_to_score(readings: Readings, site: Site) -> Study:
    """The user's study or, if none of its members has readings, one of the metered members."""
    study = inputs.study()
    if study and can_score(study, readings):
        return study
    bills = derived_bills(readings, site)
    return Study(bills, site, inputs.plants, inputs.method, inputs.weather, inputs.production, model=inputs.model)


def show_comparison(comparison: Comparison) -> None:
    def hours() -> None:
        days = choose_days(comparison.hourly["measured_kwh"].dropna().index, "accuracy")
        show_chart(
            figures.measured_hourly_figure(comparison, *days) if days else figures.measured_daily_figure(comparison)
        )

    for note in comparison.notes:
        (st.info if comparison.fair else st.warning)(plain(note), icon=":material/info:")
    show_figures(key_scores(comparison.scores, ("nmae", "mrae", "bias")))
    st.caption(figures.what_was_compared(comparison))
    views: dict[str, Callable[[], None]] = {
        Message("Hour by hour"): hours,
        Message("Mean day"): lambda: show_chart(figures.measured_mean_day_figure(comparison)),
        Message("Sharing by month"): lambda: show_chart(figures.measured_sharing_figure(comparison)),
        Message("Duration curves"): lambda: show_chart(figures.measured_duration_figure(comparison)),
    }
    show_views("accuracy-view", views)
    with st.expander(tr("All the scores, and what they mean")):
        st.table(measures_table(comparison.scores), border="horizontal")


def show_own_readings(site: Site) -> None:
    st.caption(
        tr(
            "Times without a zone are read on the clock of {zone}. The place is set under Plant.",
            zone=plain(site.timezone),
        )
    )
    if uploaded := readings_input("accuracy", site.timezone):
        inputs.readings = uploaded
    if (readings := inputs.readings) is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose_method("accuracy-method")
        st.caption(tr("The method that you choose applies on every page."))
    with showing_errors():
        study = study_to_score(readings, site)
        if SIMULATED in readings.notes or (inputs.simulated and study.bills is inputs.bills):
            st.warning(say(SIMULATED.cause), icon=":material/science:")
        with st.spinner(tr("Comparing every hour...")):
            comparison = inputs.memo.get("scores", (study, readings), lambda: score_study(study, readings, inputs.memo))
        show_comparison(comparison)
    if (own := inputs.study()) and (own.use_readings or can_score(own, readings)):
        inputs.use_readings = st.toggle(
            tr("Use these readings in my results"),
            inputs.use_readings,
            key=key("accuracy-use-readings"),
            help=tr("Members with readings then count with their measured hours. The scores above do not change."),
        )


show_stored_scores()
st.subheader(tr("Check it on your own readings"), anchor=False)
st.write(tr("If some members have hourly or finer meter readings, see how well their bills alone predict them."))
if inputs.site:
    show_own_readings(inputs.site)
else:
    ask_where_meters_are()
