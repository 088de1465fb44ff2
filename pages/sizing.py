"""How big a plant, and what battery?"""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from lpcore.planning.plan import SplitRule, local_defaults, unknown_prices
from lpcore.planning.sizing import resized_plants, size_plant
from lpcore.report import planning_figures as figures
from lpcore.report import planning_text as text
from lpcore.report.planning_tables import sizing_table
from lpcore.words import Message, say, tr
from pages.common import plan_inputs
from pages.common.display import choose, next_step, show_chart, show_figures, show_table, show_views
from pages.common.frame import open_page, plain, showing_errors
from pages.common.notes import show_caveats
from pages.common.notices import announced_results
from pages.common.plan import current_appraisal, current_plan, set_plan
from pages.common.state import key, reset_widgets, session

open_page(tr("Sizing"))
results = announced_results(whole_year=True)
next_step("money", tr("Next: the money"))
answer, limits, views = st.container(), st.container(horizontal=True, vertical_alignment="bottom"), st.container()

with limits:
    plan_inputs.edit("limits", "roof_kwp", "budget_eur")
site = results.study.site
# Where the place has no prices of its own, they are asked for in plain sight.
asks = any(
    name not in local_defaults(current_plan().at(site), site) for name in ("market_eur_per_mwh", "plant_eur_per_kwp")
)
with st.expander(tr("Battery")):
    plan_inputs.edit_battery("sizing")
with st.expander(tr("Price, cost and grant"), asks):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        plan_inputs.edit_main(site, "sizing")
    st.caption(tr("The other assumptions are on the Money page."))
with st.expander(tr("More settings")):
    up_to = st.number_input(
        tr("Largest size to try (kWp)"),
        1.0,
        1e7,
        None,
        10.0,
        "%.10g",
        key=key("up-to-kwp"),
        placeholder=tr("Automatic"),
        width=215,
        persist_state="session",
    )

# The split does not bear on the size, so a change to it must not count as a new plan.
plan = replace(current_plan(), split=SplitRule())
with answer, showing_errors(stop=True):
    plan_inputs.require_prices(current_appraisal(results))
    with st.spinner(tr("Trying each size and battery...")):
        sizing = session().memo.get("sizing", (results, plan, up_to), lambda: size_plant(results, plan, up_to))
    show_figures(text.sizing_figures(sizing))
    st.write(plain(text.sizing_advice(sizing)))


def adopt(kwp: float, capacity_kwh: float) -> None:
    session().plants = resized_plants(results, kwp)
    set_plan(replace(current_plan(), battery=current_plan().battery.resized(capacity_kwh)))
    reset_widgets()


def offer(label: str, kwp: float, capacity_kwh: float) -> None:
    """A button to take a size and battery into the study, unless it has them or its production is given."""
    if (kwp, capacity_kwh) != (sizing.current_kwp, plan.battery.capacity_kwh) and not results.own_production:
        st.button(label, on_click=adopt, args=(kwp, capacity_kwh), icon=":material/check:")


def battery_map() -> None:
    if "cost_eur_per_kwh" in unknown_prices(plan.at(site), site):
        st.info(tr("Give the battery's cost below, to see whether one pays."), icon=":material/edit:")
        return
    st.write(say(text.battery_verdict(sizing)))
    shown = {"value": text.VALUE_TO_ALL, "energy": Message("Shared energy")}
    energy = choose(tr("Show"), shown, "battery-map") == "energy"
    show_chart(figures.battery_map_figure(sizing, energy))
    if sizing.best_pair[1] != plan.battery.capacity_kwh:
        offer(tr("Use the best pair in the study"), *sizing.best_pair)


with limits:
    offer(
        tr("Use {kwp:,g} kWp in the study", kwp=sizing.suggested_kwp), sizing.suggested_kwp, plan.battery.capacity_kwh
    )
with views:
    tabs: dict[str, Callable[[], None]] = {
        Message("Value"): lambda: show_chart(figures.npv_figure(sizing)),
        Message("Shared energy"): lambda: show_chart(figures.energy_figure(sizing)),
        Message("Percentages"): lambda: show_chart(figures.shares_figure(sizing)),
        Message("Size and battery"): battery_map,
        Message("Table"): lambda: show_table(sizing_table(sizing)),
    }
    show_views("sizing-view", tabs)

show_caveats(text.sizing_caveats(current_appraisal(results)))
