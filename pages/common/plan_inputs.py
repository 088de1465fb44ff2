"""Widgets that edit the session's plan."""

from dataclasses import replace
from typing import Any

import streamlit as st

from lpcore.community.regions import ITALIAN_REGIONS
from lpcore.community.site import Site
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.plan import SCHEMES, numbers_of
from lpcore.planning.rules import Rules, shipped_rules
from lpcore.readers.prices import read_prices
from lpcore.report.planning_text import exemption_remark
from pages.common.frame import plain, showing_errors, source_of
from pages.common.plan import current_plan, set_plan
from pages.common.state import key

_STEPS = {"EUR": 500.0, "EUR/kWp": 5.0, "EUR/MWh": 5.0, "kWp": 5.0, "kWh": 5.0, "kW": 5.0, "kg/kWh": 0.01}
_OWN_STEPS = {
    "plant_eur_per_kwp": 50.0,
    "cost_eur_per_kwh": 50.0,
    "retail_eur_per_kwh": 0.01,
    "flat_eur_per_kwh": 0.01,
    "degradation_percent": 0.1,
}
_HELP = {
    "market_eur_per_mwh": "What energy fed into the grid sells for, on average over the sunny hours.",
    "flat_eur_per_kwh": "What a shared kWh earns on top of being sold.",
    "retail_eur_per_kwh": "What a member saves on each kWh taken from a plant behind their own meter.",
    "plant_eur_per_kwp": "Installed and connected. Use a quote if you have one.",
    "grant_percent": "The share of the investment that a grant pays. In Italy it cuts the premium for businesses.",
    "setup_eur": "One-off costs that do not grow with the plant, such as the notary.",
    "upkeep_eur_per_kwp": "Maintenance, insurance and saving up for a new inverter.",
    "discount_percent": "The yearly return that the money could earn elsewhere.",
    "administration_eur": "What running the community costs each year, whatever the size of the plant.",
    "capacity_kwh": "Leave it at 0 for no battery.",
    "efficiency_percent": "How much of the energy put in comes out again.",
    "roof_kwp": "The most that the new plants may add up to.",
    "budget_eur": "The most that you can invest, after any grant and with any battery.",
    "producers_percent": "For the owners of the plants.",
    "running_percent": "Kept by the community to pay its costs.",
}


def _number(settings: Any, name: str, placeholder: str, page: str = "") -> Any:
    field = numbers_of(settings)[name]
    about, widget, value = field.metadata, key(f"plan-{page}-{name}"), getattr(settings, name)
    kind: Any = int if isinstance(field.default, int) else float
    if field.default is None:
        # A box can be emptied again only if it is made with no value, so the plan's goes in through the state.
        # Another page's box would lose that state, so each page needs its own key.
        st.session_state.setdefault(widget, value)
    return st.number_input(
        f"{about['label']} ({about['unit'].replace('EUR', '€')})",
        kind(about["low"]),
        kind(about["high"]),
        None if field.default is None else value,
        kind(_OWN_STEPS.get(name, _STEPS.get(about["unit"], 1))),
        "%d" if kind is int else "%.10g",
        key=widget,
        help=_HELP.get(name),
        placeholder=placeholder,
        width=215,
    )


def edit(group: str, *names: str, placeholder: str = "No limit", page: str = "") -> None:
    """A box for each of these numbers in one group of the plan. Name the `page` if another has the same boxes."""
    values = {name: _number(getattr(current_plan(), group), name, placeholder, page) for name in names}
    with showing_errors(stop=True):
        set_plan(current_plan().changed(group, **values))


def edit_main(site: Site, page: str) -> None:
    """The few settings that matter most."""
    plan = current_plan()
    if plan.prices.series is None:
        edit("prices", "market_eur_per_mwh", page=page)
    edit("costs", "plant_eur_per_kwp", "grant_percent", page=page)
    if plan.at(site).scheme == "flat":
        edit("prices", "flat_eur_per_kwh", page=page)
        return
    usual = replace(plan, region=None).at(site).region
    regions: list[str | None] = [*ITALIAN_REGIONS] if usual else [None, *ITALIAN_REGIONS]
    region = st.selectbox(
        "Region",
        regions,
        regions.index(plan.at(site).region),
        lambda name: name or "Not known",
        key=key(f"plan-{page}-region"),
        help="The premium is higher in the north and the centre.",
        width=215,
    )
    set_plan(replace(current_plan(), region=None if region == usual else region))


def edit_battery(page: str) -> None:
    """The community battery."""
    names = ("capacity_kwh", "power_kw", "efficiency_percent", "cost_eur_per_kwh", "life_years")
    with st.container(horizontal=True):
        edit("battery", *names, placeholder="Half the capacity", page=page)


def edit_costs(site: Site) -> None:
    """The costs and prices that `edit_main` leaves out."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        edit("costs", "setup_eur", "upkeep_eur_per_kwp", "administration_eur", "degradation_percent")
        edit("costs", "discount_percent", "years")
        edit("prices", "retail_eur_per_kwh")
        usual = replace(current_plan(), co2_kg_per_kwh=None).at(site).co2_kg_per_kwh
        set_plan(replace(current_plan(), co2_kg_per_kwh=_number(current_plan(), "co2_kg_per_kwh", f"{usual:g}")))


def edit_price_series(site: Site) -> None:
    """The user's own market prices."""
    if series := current_plan().prices.series:
        st.write(f"Market prices come from {plain(series.source)}.")
        if st.button("Use one price instead"):
            set_plan(current_plan().changed("prices", series=None))
            st.rerun()
        return
    about = "A table with a time, date or month, and a price in €/MWh. It can be of another year."
    if upload := st.file_uploader("Your own market prices", key=key("plan-series"), help=about):
        with showing_errors():
            set_plan(current_plan().changed("prices", series=read_prices(source_of(upload), site.timezone)))
            st.rerun()


def edit_scheme(site: Site) -> None:
    """The kind of incentive, and the Italian rule values."""
    plan = current_plan()
    before = str(plan.at(site).scheme)
    names = list(SCHEMES)
    scheme = st.radio("Scheme", names, names.index(before), SCHEMES.__getitem__, key=key("scheme"), horizontal=True)
    if scheme != before:
        usual = replace(plan, scheme=None).at(site).scheme
        set_plan(replace(plan, scheme=None if scheme == usual else scheme))
    if scheme != "italy":
        return
    rules, overrides = shipped_rules(), []
    st.caption(f"{rules['source']} Check each value before an investment.")
    above_the_boxes = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, value in Rules(plan.rules).values.items():
            entry = rules["values"][name]
            label = f"{entry['label']} ({entry['unit'].replace('EUR', '€')})"
            given = st.number_input(label, 0.0, None, value, 1.0, "%.10g", key=key(f"rule-{name}"), width=270)
            overrides += [(name, given)] * (given != entry["value"])
    with above_the_boxes, showing_errors(stop=True):
        set_plan(replace(current_plan(), rules=tuple(overrides)))


def show_exemption(appraisal: Appraisal) -> None:
    """Under the Italian scheme, how many members are not businesses, and the way to the place that says so."""
    if appraisal.plan.scheme == "italy":
        st.caption(exemption_remark(appraisal))
        st.page_link("pages/bills.py", label="Change a member's status on the Bills page", icon=":material/badge:")
