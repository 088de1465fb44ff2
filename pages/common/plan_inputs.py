"""Widgets that edit the session's plan."""

from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

import streamlit as st

from lpcore.community.site import Site
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.assumptions import prices_in_use
from lpcore.planning.plan import BY_PLACE, Plan, local_defaults, numbers_of, scheme_of, unknown_prices
from lpcore.planning.prices import with_currency
from lpcore.planning.schemes import SCHEMES
from lpcore.readers.prices import read_prices
from lpcore.report.headline import sentences
from lpcore.report.planning_text import exemption_remark
from lpcore.words import Message, formatted, say, tr
from pages.common.file_input import file_input, forget_files, is_new
from pages.common.frame import plain, showing_errors
from pages.common.plan import current_plan, set_plan
from pages.common.state import key, session

_BOX_PIXELS = 195
"""Five fit in a row on a laptop."""
_STEPS = {"EUR": 500.0, "EUR/kWp": 5.0, "EUR/MWh": 5.0, "kWp": 5.0, "kWh": 5.0, "kW": 5.0, "kg/kWh": 0.01}
_OWN_STEPS = {
    "plant_eur_per_kwp": 50.0,
    "cost_eur_per_kwh": 50.0,
    "degradation_percent": 0.1,
    **{name: 0.01 for name in numbers_of(Plan().prices) if name.endswith("_per_kwh")},
}
_HELP = {
    "market_eur_per_mwh": Message("What energy fed into the grid sells for, on average over the sunny hours."),
    "flat_eur_per_kwh": Message("What a shared kWh earns on top of being sold."),
    "retail_eur_per_kwh": Message("What a member pays for one more kWh, without the fixed charges."),
    "energy_eur_per_kwh": Message("The part of a member's price per kWh that is for the energy itself."),
    "network_eur_per_kwh": Message("The part of a member's price per kWh that is for the network."),
    "levies_eur_per_kwh": Message("The taxes and levies per kWh that are not due on shared energy."),
    "inflation_percent": Message("It erodes a premium that is not indexed. Other amounts stay in today's money."),
    "prices_percent": Message(
        "How far all energy prices may be from these, 8 times in 10. It widens the likely range."
    ),
    "costs_percent": Message("How far all costs may be from these, 8 times in 10. It widens the likely range."),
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


def _site() -> Site:
    site = session().site
    assert site is not None  # These boxes stand only on pages that have results.
    return site


def _local_plan() -> Plan:
    return current_plan().at(_site())


def _with_unit(label: str, unit: str) -> str:
    return f"{say(label)} ({with_currency(say(unit), _local_plan().currency)})"


def _number(settings: Any, name: str, value: float | None, placeholder: str, page: str = "") -> Any:
    field = numbers_of(settings)[name]
    about, widget = field.metadata, key(f"plan-{page}-{name}")
    kind: Any = int if isinstance(field.default, int) else float
    if name in BY_PLACE:
        # The default follows the place, the scheme and the currency, so the box must too.
        plan = _local_plan()
        widget += f"-{_site().country}-{plan.scheme}-{plan.currency}"
    if field.default is None:
        # A box can be emptied again only if it is made with no value, so the plan's goes in through the state.
        # Another page's box would lose that state, so each page needs its own key.
        st.session_state.setdefault(widget, value)
    return st.number_input(
        _with_unit(about["label"], about["unit"]),
        kind(about["low"]),
        kind(about["high"]),
        None if field.default is None or value is None else kind(value),
        kind(_OWN_STEPS.get(name, _STEPS.get(about["unit"], 1))),
        "%d" if kind is int else "%.10g",
        key=widget,
        help=say(_HELP[name]) if name in _HELP else None,
        placeholder=placeholder,
        width=_BOX_PIXELS,
    )


def edit(group: str, *names: str, placeholder: str = "", page: str = "") -> None:
    """A box for each of these numbers in one group of the plan. Name the `page` if another has the same boxes.

    A price that is not known here starts empty. Only what the user changes enters the plan.
    """
    plan = _local_plan()
    settings, unknown, changes = getattr(plan, group), unknown_prices(plan, _site()), {}
    for name in names:
        shown = None if name in unknown else getattr(settings, name)
        given = _number(
            settings, name, shown, tr("Not known") if name in BY_PLACE else placeholder or tr("No limit"), page
        )
        if given != shown and (given is not None or name not in BY_PLACE):
            changes[name] = given
    with showing_errors(stop=True):
        set_plan(current_plan().changed(group, **changes))


def _asks_upkeep(site: Site) -> bool:
    return "upkeep_eur_per_kwp" not in local_defaults(_local_plan(), site)


def edit_main(site: Site, page: str) -> None:
    """The few settings that decide the answer."""
    plan = current_plan()
    edit("prices", *prices_in_use(session().plants, plan.at(site)), page=page)
    edit("costs", "plant_eur_per_kwp", *["upkeep_eur_per_kwp"] * _asks_upkeep(site), "grant_percent", page=page)
    scheme = scheme_of(plan.at(site))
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
        width=_BOX_PIXELS,
    )
    set_plan(replace(current_plan(), region=None if region == usual else region))


def require_prices(appraisal: Appraisal) -> None:
    """End the page with a request, unless every deciding price is known."""
    if appraisal.missing_prices:
        st.info(plain(appraisal.notes[0]), icon=":material/edit:")
        st.stop()


def edit_battery(page: str) -> None:
    """The community battery."""
    names = ("capacity_kwh", "power_kw", "efficiency_percent", "cost_eur_per_kwh", "life_years")
    with st.container(horizontal=True):
        edit("battery", *names, placeholder=tr("Half the capacity"), page=page)


def edit_costs(site: Site) -> None:
    """The costs and prices that `edit_main` leaves out."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        edit("costs", "setup_eur", *["upkeep_eur_per_kwp"] * (not _asks_upkeep(site)), "administration_eur")
        edit("costs", "degradation_percent", "discount_percent", "inflation_percent", "years")
        edit("spread", "prices_percent", "costs_percent")
        plan = current_plan()
        usual = formatted(replace(plan, co2_kg_per_kwh=None).at(site).co2_kg_per_kwh, "g")
        set_plan(replace(plan, co2_kg_per_kwh=_number(plan, "co2_kg_per_kwh", plan.co2_kg_per_kwh, usual)))


def edit_price_series(site: Site) -> None:
    """The user's own market prices."""
    about = tr("A table with a time, date or month, and a price per MWh. It can be of another year.")
    read = partial(read_prices, timezone=site.timezone, site=site)
    series = file_input("plan-series", tr("Your own market prices"), about, read, site, several=True, columns=True)
    if is_new("plan-series"):
        set_plan(current_plan().changed("prices", series=series))
        st.rerun()
    if in_use := current_plan().prices.series:
        said = {"mean": fmean(in_use.eur_per_mwh), "unit": with_currency("EUR/MWh", _local_plan().currency)}
        st.write(
            plain(tr("Market prices come from {file}, at a mean of {mean:,.1f} {unit}.", file=in_use.source, **said))
        )
        if st.button(tr("Use one price instead")):
            forget_files("plan-series")
            set_plan(current_plan().changed("prices", series=None))
            st.rerun()


def _edit_currency(site: Site) -> None:
    """A choice, only for a plan whose currency is not the place's, as an older study's may be."""
    plan = current_plan()
    usual = replace(plan, currency=None).at(site).currency
    label = tr("My prices are in {usual}, not {currency}", usual=usual, currency=plan.currency)
    if plan.currency not in (None, usual) and st.button(label):
        set_plan(replace(plan, currency=None))
        st.rerun()


def edit_scheme(site: Site) -> None:
    """The kind of incentive, and its rule values."""
    plan = current_plan()
    before, names = str(plan.at(site).scheme), list(SCHEMES)
    titles = {name: say(scheme.title) for name, scheme in SCHEMES.items()}
    chosen = st.selectbox(
        tr("Scheme"), names, names.index(before), titles.__getitem__, key=key(f"scheme-{site.country}"), width=440
    )
    if chosen != before:
        usual = replace(plan, scheme=None).at(site).scheme
        set_plan(replace(plan, scheme=None if chosen == usual else chosen))
    _edit_currency(site)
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
    """Where the scheme asks, how many members keep the full premium, and the way to the place that says so."""
    if remark := exemption_remark(appraisal):
        st.caption(say(remark))
        st.page_link("pages/bills.py", label=tr("Change a member's status on the Bills page"), icon=":material/badge:")
