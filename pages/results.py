"""How much the community shares, and when."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lpcore.errors import InputError
from lpcore.report import headline, planning_text
from lpcore.report.downloads import RESULT_FILES, result_csv
from lpcore.solar.plant import Plant, equator_azimuth
from lpcore.study import Study, for_a_year, run_study
from lpcore.words import say, tr
from pages.common.display import choose_method, next_step, offer_csv, show_figures, show_views
from pages.common.frame import open_page, plain
from pages.common.keys_input import keys_input
from pages.common.notes import show_caveats
from pages.common.notices import announced_results, say_if_nothing_is_produced
from pages.common.plan import current_appraisal
from pages.common.saved_study import opening_notes
from pages.common.state import key, session
from pages.views.results import VIEWS

inputs = session()


def choose_sizes() -> None:
    """A size for each plant, unless the user's own production stands in for them all."""
    if inputs.production or inputs.site is None:
        return
    plants = inputs.plants or (Plant(0.0, azimuth=equator_azimuth(inputs.site)),)
    sizes = [
        st.number_input(
            f"{plain(plant.name)} (kWp)" if len(plants) > 1 else tr("Plant size (kWp)"),
            0.0,
            1e7,
            float(plant.kwp),
            step=5.0,
            format="%g",
            key=key(f"results-kwp-{number}"),
            disabled=plant.existing,
            help=tr("This plant is already built. Correct it on the Plant page.") if plant.existing else None,
            width=160,
        )
        for number, plant in enumerate(plants)
    ]
    if inputs.plants or any(sizes):
        inputs.plants = tuple(replace(plant, kwp=kwp) for plant, kwp in zip(plants, sizes, strict=True))


def money_line(study: Study) -> str:
    """The Money page's answer, which needs a whole year, as Markdown."""
    try:
        appraisal = current_appraisal(run_study(for_a_year(study), inputs.memo))
        line = plain(planning_text.money_line(appraisal))
    except InputError as error:
        return plain(tr("The money cannot be worked out: {reason}", reason=error.message))
    remark = tr("Prices are assumed.")
    return line if appraisal.missing_prices else f"{line} :gray[{remark}]"


heading = st.container(horizontal=True, vertical_alignment="bottom", key="heading")
with heading.container(width="content"):
    open_page(tr("Results"))
if inputs.study():
    next_step("sizing", tr("Next: the size"))
answer = st.container()
if inputs.bills and inputs.site:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose_method("results-method")
        choose_sizes()
        if (study := inputs.study()) and len(study.months) < 12:
            inputs.whole_year = st.toggle(
                tr("Estimate a whole year"),
                inputs.whole_year,
                key=key("whole-year"),
                help=tr("The bills cover less than a year. This fills the other months from the usual seasons."),
            )
views = st.container()
keys_input()

with answer:
    results = announced_results(in_full=True)
    while opening_notes():
        st.info(say(opening_notes().pop()), icon=":material/history:")
    say_if_nothing_is_produced(results)
    show_figures(headline.key_figures(results))
    money = st.container(key="money-line")
heading.caption(plain(headline.scope(results)))

with views:
    show_views("results-view", {title: partial(view, results) for title, view in VIEWS.items()})
# After the chart, which must not wait for it.
money.markdown(f":material/payments: {money_line(results.study)}")

st.subheader(tr("The energy that is not shared"), anchor=False)
show_figures(headline.other_figures(results))

show_caveats(headline.caveats(results))
with st.popover(tr("What makes the range")):
    for part in (headline.RANGE_MEANING, *headline.range_parts(results)):
        st.write(plain(part))

st.subheader(tr("Download"), anchor=False)
with st.container(horizontal=True):
    for file, title in RESULT_FILES.items():
        offer_csv(title, partial(result_csv, results, file), file)
