"""Widgets that edit the session's plan."""

from dataclasses import replace
from typing import Any

import streamlit as st

from lpcore.community.site import Site
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.plan import numbers_of, scheme_of
from lpcore.planning.schemes import SCHEMES
from lpcore.readers.prices import read_prices
from lpcore.report.headline import sentences
from lpcore.report.planning_text import exemption_remark
from lpcore.words import Message, formatted, say, tr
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
    "market_eur_per_mwh": Message("What energy fed into the grid sells for, on average over the sunny hours."),
    "flat_eur_per_kwh": Message("What a shared kWh earns on top of being sold."),
    "retail_eur_per_kwh": Message("What a member saves on each kWh taken from a plant behind their own meter."),
    "plant_eur_per_kwp": Message("Installed and connected. Use a quote if you have one."),
    "grant_percent": Message(
        "The share of the investment that a grant pays. In Italy it cuts the premium for businesses."
    ),
    "setup_eur": Message("One-off costs that do not grow with the plant, such as the notary."),
    "upkeep_eur_per_kwp": Message("Maintenance, insurance and saving up for a new inverter."),
    "discount_percent": Message("The yearly return that the money could earn elsewhere."),
    "administration_eur": Message("What running the community costs each year, whatever the size of the plant."),
    "capacity_kwh": Message("Leave it at 0 for no battery."),
    "efficiency_percent": Message("How much of the energy put in comes out again."),
    "roof_kwp": Message("The most that the new plants may add up to."),
    "budget_eur": Message("The most that you can invest, after any grant and with any battery."),
    "producers_percent": Message("For the owners of the plants."),
    "running_percent": Message("Kept by the community to pay its costs."),
}


def _with_unit(label: str, unit: str) -> str:
    return f"{say(label)} ({say(unit).replace('EUR', '€')})"


def _number(settings: Any, name: str, placeholder: str, page: str = "") -> Any:
    field = numbers_of(settings)[name]
    about, widget, value = field.metadata, key(f"plan-{page}-{name}"), getattr(settings, name)
    kind: Any = int if isinstance(field.default, int) else float
    if field.default is None:
        # A box can be emptied again only if it is made with no value, so the plan's goes in through the state.
        # Another page's box would lose that state, so each page needs its own key.
        st.session_state.setdefault(widget, value)
    return st.number_input(
        _with_unit(about["label"], about["unit"]),
        kind(about["low"]),
        kind(about["high"]),
        None if field.default is None else value,
        kind(_OWN_STEPS.get(name, _STEPS.get(about["unit"], 1))),
        "%d" if kind is int else "%.10g",
        key=widget,
        help=say(_HELP[name]) if name in _HELP else None,
        placeholder=placeholder,
        width=215,
    )


def edit(group: str, *names: str, placeholder: str = "", page: str = "") -> None:
    """A box for each of these numbers in one group of the plan. Name the `page` if another has the same boxes."""
    values = {
        name: _number(getattr(current_plan(), group), name, placeholder or tr("No limit"), page) for name in names
    }
    with showing_errors(stop=True):
        set_plan(current_plan().changed(group, **values))


def edit_main(site: Site, page: str) -> None:
    """The few settings that matter most."""
    plan = current_plan()
    if plan.prices.series is None:
        edit("prices", "market_eur_per_mwh", page=page)
    edit("costs", "plant_eur_per_kwp", "grant_percent", page=page)
    scheme = scheme_of(plan.at(site))
    if scheme.uses_flat_value:
        edit("prices", "flat_eur_per_kwh", page=page)
    if not scheme.regions:
        return
    usual, chosen = replace(plan, region=None).at(site).region, plan.at(site).region
    regions: list[str | None] = [*scheme.regions] if usual in scheme.regions else [None, *scheme.regions]
    region = st.selectbox(
        tr("Region"),
        regions,
        regions.index(chosen) if chosen in regions else 0,
        lambda name: name or tr("Not known"),
        key=key(f"plan-{page}-region"),
        help=tr("The premium is higher in the north and the centre."),
        width=215,
    )
    set_plan(replace(current_plan(), region=None if region == usual else region))


def edit_battery(page: str) -> None:
    """The community battery."""
    names = ("capacity_kwh", "power_kw", "efficiency_percent", "cost_eur_per_kwh", "life_years")
    with st.container(horizontal=True):
        edit("battery", *names, placeholder=tr("Half the capacity"), page=page)


def edit_costs(site: Site) -> None:
    """The costs and prices that `edit_main` leaves out."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        edit("costs", "setup_eur", "upkeep_eur_per_kwp", "administration_eur", "degradation_percent")
        edit("costs", "discount_percent", "years")
        edit("prices", "retail_eur_per_kwh")
        usual = replace(current_plan(), co2_kg_per_kwh=None).at(site).co2_kg_per_kwh
        set_plan(
            replace(current_plan(), co2_kg_per_kwh=_number(current_plan(), "co2_kg_per_kwh", formatted(usual, "g")))
        )


def edit_price_series(site: Site) -> None:
    """The user's own market prices."""
    if series := current_plan().prices.series:
        st.write(tr("Market prices come from {file}.", file=plain(series.source)))
        if st.button(tr("Use one price instead")):
            set_plan(current_plan().changed("prices", series=None))
            st.rerun()
        return
    about = tr("A table with a time, date or month, and a price in €/MWh. It can be of another year.")
    if upload := st.file_uploader(tr("Your own market prices"), key=key("plan-series"), help=about):
        with showing_errors():
            set_plan(current_plan().changed("prices", series=read_prices(source_of(upload), site.timezone)))
            st.rerun()


def edit_scheme(site: Site) -> None:
    """The kind of incentive, and its rule values."""
    plan = current_plan()
    before, names = str(plan.at(site).scheme), list(SCHEMES)
    titles = {name: say(scheme.title) for name, scheme in SCHEMES.items()}
    chosen = st.radio(tr("Scheme"), names, names.index(before), titles.__getitem__, key=key("scheme"), horizontal=True)
    if chosen != before:
        usual = replace(plan, scheme=None).at(site).scheme
        set_plan(replace(plan, scheme=None if chosen == usual else chosen))
    scheme = SCHEMES[chosen](plan.rules)
    if not scheme.values:
        return
    source = scheme.data()["note"]
    st.caption(say(sentences(Message(source), Message("Check each value before an investment."))))
    above_the_boxes = st.container()
    overrides = [(name, value) for name, value in plan.rules if name not in scheme.values]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, rule in scheme.rules().items():
            label, value = _with_unit(rule.label, rule.unit), scheme.values[name]
            given = st.number_input(label, 0.0, None, value, 1.0, "%.10g", key=key(f"rule-{name}"), width=270)
            overrides += [(name, given)] * (given != rule.value)
    with above_the_boxes, showing_errors(stop=True):
        set_plan(replace(current_plan(), rules=tuple(overrides)))


def show_exemption(appraisal: Appraisal) -> None:
    """Where the scheme asks, how many members are not businesses, and the way to the place that says so."""
    if remark := exemption_remark(appraisal):
        st.caption(say(remark))
        st.page_link("pages/bills.py", label=tr("Change a member's status on the Bills page"), icon=":material/badge:")
