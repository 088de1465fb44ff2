"""The place, the plants and the weather, and what they produce."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from lpcore.community.coverage import in_period
from lpcore.community.site import Site
from lpcore.demand.reconstruct import billed_timeline
from lpcore.errors import InputError
from lpcore.report.headline import demand_kwh
from lpcore.solar.climate import shipped_climate
from lpcore.solar.plant import Plant, equator_azimuth
from lpcore.solar.weather import FAR_KM
from lpcore.study import for_a_year, run_study
from lpcore.words import say, tr
from pages.common.display import next_step, show_chart, show_figures
from pages.common.frame import open_page, plain, showing_errors
from pages.common.place_input import place_input
from pages.common.plants_input import USUAL_KWP, plants_input
from pages.common.production_input import production_input
from pages.common.state import session
from pages.common.weather_input import weather_input, weather_notices
from pages.views.production import SolarYear, own_production, starting_kwp, yearly_use_kwh
from pages.views.solar_figures import monthly_production

open_page(tr("Plant"))
inputs = session()
bills, memo = inputs.bills, inputs.memo


def choose_plants(year: SolarYear, use_kwh: float) -> None:
    usual = Plant(1.0, azimuth=equator_azimuth(year.site))
    suggested = starting_kwp(use_kwh, year.monthly_kwh(usual, memo).sum()) if use_kwh else None
    if not inputs.plants and inputs.production is None:
        inputs.plants = (replace(usual, kwp=min(suggested or USUAL_KWP, 1e7)),)
    if suggested:
        st.caption(tr("A size to start from: {kwp:,g} kWp produces half of what members use.", kwp=suggested))
    plants_input(year.site, year.weather)


def yearly_demand_kwh() -> float:
    """As on the Results page, which also explains why there is none."""
    with suppress(InputError):
        if (study := inputs.study()) and (year := run_study(for_a_year(study), memo).yearly):
            return demand_kwh(year)
    return 0.0


def show_page(site: Site) -> None:
    studied = memo.get("period", (bills, inputs.period), lambda: in_period(bills, inputs.period) if bills else None)
    billed = billed_timeline(studied, site, inputs.whole_year) if studied else None
    use_kwh = memo.get("yearly use", studied, lambda: yearly_use_kwh(studied)) if studied else 0
    answer = st.container()
    left, right = st.columns([6, 5], gap="medium")
    with left:
        st.subheader(tr("Panels"), anchor=False)
        panels = st.container()
        st.subheader(tr("Place"), anchor=False)
        place_input()
    with right:
        bars = st.container()
        st.subheader(tr("Real production, if it is running"), anchor=False)
        production_input(site, billed)
        if inputs.production is None:
            st.subheader(tr("Weather"), anchor=False)
            weather_input(site, billed)
    with right, showing_errors(stop=True):
        year = memo.get(
            "solar year", (site, studied, inputs.weather), lambda: SolarYear.of(site, studied, inputs.weather)
        )
    with panels:
        choose_plants(year, use_kwh)
    with answer, showing_errors(stop=True):
        if own := inputs.production:
            production = memo.get("own production", (own, site, billed), lambda: own_production(own, site, billed))
        else:
            production = year.production(inputs.plants, memo)
        show_figures(production.key_figures(sum(plant.kwp for plant in inputs.plants), yearly_demand_kwh()))
        km = year.weather.km_from(site)
        far = tr("The weather is for a place {km:,.0f} km away.", km=km)
        for notice in [far] if km > FAR_KM and not own else weather_notices():
            st.warning(say(notice), icon=":material/warning:")
        estimated = not own and year.weather.kind == "estimate"
        if estimated and shipped_climate().in_mountains(site.latitude, site.longitude):
            st.warning(
                tr("This place is among mountains, where the estimate is least sure. Choose PVGIS under Weather."),
                icon=":material/landscape:",
            )
    with bars:
        show_chart(monthly_production(production.plants))
    for note in production.notes:
        right.caption(plain(note))


if inputs.site is None:
    st.write(tr("Where is the community? The place sets the sunshine, the clock and the public holidays."))
    with st.container(width=640):
        place_input()
else:
    next_step(*(("results", tr("Next: the results")) if bills else ("bills", tr("Next: the bills"))))
    show_page(inputs.site)
