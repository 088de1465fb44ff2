"""Peaks inside the hour, and sharing that is counted every 30 or 15 minutes."""

from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from lpcore.readers.minutes import read_minutes
from lpcore.report.downloads import readable_csv
from lpcore.report.readable import hours_table
from lpcore.sharing.within_hour.settlement import Settlement, settlement_every
from lpcore.variability.comparison import LEAST_DAYS_TO_FIT, OUR_MODEL, fit_own
from lpcore.variability.fitting import Sample
from lpcore.variability.minutes import MinuteLoad
from lpcore.variability.quarters import quarter_hours
from lpcore.words import Message, formatted, say, tr
from pages.common.display import choose, choose_days, offer_csv, show_chart, show_figures, show_views
from pages.common.file_input import file_input
from pages.common.frame import open_page, plain, progress_bar, showing_errors
from pages.common.notes import show_file_notes
from pages.common.notices import show_mismatches
from pages.common.state import kept, key, require_results, session
from pages.views import variability_figures as figures


@dataclass
class OwnModel:
    """The user's model file, whether it is in use, and the readings and scores behind it."""

    file: bytes | None = None
    used: bool = False
    fitted_to: MinuteLoad | None = None
    scores: pd.DataFrame | None = None


open_page(
    tr("What happens inside the hour?"), tr("A kettle runs for minutes, so real demand jumps about its hourly mean.")
)
inputs, own = session(), kept("own_variability", OwnModel)
if own.file is None and isinstance(inputs.settlement, Settlement) and inputs.settlement.model:
    own.file, own.used = inputs.settlement.model, True


def settle(minutes: int) -> None:
    inputs.settlement = settlement_every(minutes, own.file if own.used else None, inputs.site)


def current_minutes() -> int:
    return study.settlement_minutes if (study := inputs.study()) else 60


def choose_model() -> None:
    if own.file:
        own.used = st.toggle(
            tr("Use my own model for all members"),
            own.used,
            key=key("own-variability"),
            help=tr("Every member is then taken to switch appliances as this building does."),
        )
        settle(current_minutes())


def community() -> None:
    show_mismatches(stop=True)
    answer = st.container()
    if inputs.study():
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            minutes = st.segmented_control(
                tr("Count this study's shared energy"),
                list(figures.SETTLEMENT_TITLES),
                default=current_minutes(),
                required=True,
                format_func={minutes: say(title) for minutes, title in figures.SETTLEMENT_TITLES.items()}.__getitem__,
                key=key("settlement"),
                help=tr(
                    "Italy and Spain count by the hour, Austria and Germany by the quarter hour. "
                    "Your choice applies on every page."
                ),
            )
            settle(minutes)
            choose_model()
    with answer:
        results, model = require_results(), own.file if own.used else None
        study = replace(results.study, settlement=None)
        view = inputs.memo.get("inside", (study, model), partial(figures.inside_the_hour, study, model, inputs.memo))
        show_figures(view.key_figures())
    span, chart = choose_days(results.timeline.times, "inside"), st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input(
            tr("Random draw"),
            0,
            10**9,
            key=key("quarter-seed"),
            help=tr("The same number always gives the same quarter hours. Every draw adds up to the same hours."),
            width=160,
            persist_state="session",
        )
        draw = partial(quarter_hours, results.load, results.flows.production, model, seed)
        quarters = inputs.memo.get("quarters", (study, model, seed), draw)
        offer_csv(
            tr("Simulated quarter hours"),
            lambda: readable_csv(hours_table(quarters.set_index("time"))),
            "quarter_hourly.csv",
        )
    with chart:
        show_chart(figures.envelope_figure(view.envelope, quarters, span))
    st.caption(figures.basis(own_model=model is not None))


def fit(load: MinuteLoad) -> None:
    weather = inputs.weather
    temp_air = weather.frame.get("temp_air") if weather and weather.kind == "actual" else None
    with showing_errors(), progress_bar(tr("Fitting...")) as progress:
        sample = Sample.of(load, inputs.site.country if inputs.site else "", temp_air)
        own.file, own.scores = fit_own(sample, progress=progress)
        own.fitted_to = load


def own_minutes() -> None:
    timezone = inputs.site.timezone if inputs.site else "Europe/Rome"
    st.caption(
        tr(
            "Times without a zone are read on the clock of {timezone}. The place is set under Plant.",
            timezone=plain(timezone),
        )
    )
    load = file_input(
        "minute-files",
        tr("One building's readings, at least one a minute"),
        tr("Any table with a column of times and one of power or energy."),
        partial(read_minutes, timezone=timezone),
        timezone,
        several=True,
    )
    if load is None:
        st.info(
            tr(
                "Add a day of readings to see them split into base load and variability, or {days} days "
                "or more to fit your own model. The readings stay in this session.",
                days=LEAST_DAYS_TO_FIT,
            ),
            icon=":material/info:",
        )
        return
    st.success(figures.what_was_read(load), icon=":material/check:")
    show_file_notes(load.notes)
    hours = load.hourly.dropna().index
    first, last = hours[0].date(), hours[-1].date()
    day = st.date_input(
        tr("Day to show"),
        hours[len(hours) // 2].date(),
        first,
        last,
        key=key(f"minute-day-{first}-{last}"),
        format="DD/MM/YYYY",
        required=True,
        width=170,
        persist_state="session",
    )
    show_chart(figures.decomposition_figure(load, day))
    st.dataframe(figures.metrics_table(load).style.format(partial(formatted, spec=".3f")))
    if st.button(
        tr("Fit a model to these readings"), type="primary", help=tr("A year of readings takes about a minute.")
    ):
        fit(load)
    if own.scores is not None and own.fitted_to is load:
        st.subheader(tr("How well the hourly values predict the variability"), anchor=False)
        st.write(
            tr(
                "Each method was fitted to the earlier readings and tested on the later ones. Yours is “{method}”.",
                method=OUR_MODEL,
            )
        )
        scores = figures.score_table(own.scores[choose(tr("Score"), figures.SCORE_TITLES, "variability-score")])
        st.dataframe(scores.style.format(partial(formatted, spec=".3f"), na_rep="–"))
    choose_model()


show_views("inside-view", {Message("Your community"): community, Message("Your own minute data"): own_minutes})
