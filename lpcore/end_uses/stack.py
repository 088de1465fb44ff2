"""A community's load, split by end use."""

import numpy as np
import pandas as pd

from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.site import Site
from lpcore.demand.load import Load
from lpcore.end_uses.devices import EUROPE, SURVEY_COUNTRY, Activities, shipped_devices
from lpcore.end_uses.homes import Homes
from lpcore.solar.places import country_name
from lpcore.solar.weather import Weather
from lpcore.words import Message, tr

_DEVICE_NAMES = {
    "lighting": Message("lighting"),
    "cooking": Message("cooking"),
    "electronics": Message("electronics"),
    "fridge": Message("fridge"),
    "dishwasher": Message("dishwasher"),
    "washing_machine": Message("washing machine"),
}


def load_by_end_use(load: Load, site: Site, weather: Weather, activities: Activities = ()) -> pd.DataFrame:
    """Modelled kWh by hour, in columns `<end use>_kwh` and an undivided `business_kwh`, that sum to `load.total`.

    Each hour of the homes' load is split in the proportions of the country's average home. `load` and `weather` are
    those of a study's results, and `activities` replace the country's habits for the devices that they name.
    """
    homes = sum((part.total for part in load.parts if part.category == HOUSEHOLD), np.zeros(len(load.timeline)))
    modelled = Homes(load.timeline, site, weather, activities).by_end_use
    table = modelled.mul(homes / modelled.sum(axis=1), axis=0)
    table[BUSINESS] = np.maximum(load.total - homes, 0)
    return table.add_suffix("_kwh").set_axis(load.timeline.times)


def sources(country: str, weather: Weather, activities: Activities = ()) -> list[str]:
    """What the split rests on in this country, and what stands in for data that it lacks, in the current language."""
    devices, name = shipped_devices(), country_name(country)
    notes = [_habits_note(country)]
    if activities:
        own = [_DEVICE_NAMES[device] for device, _ in activities]
        notes.append(tr("Your own table replaces these habits for: {devices}.", devices=own))
    if devices.shares_from(country) == EUROPE:
        notes.append(
            tr("Eurostat has no end uses for {country}. The European Union's yearly shares stand in.", country=name)
        )
    else:
        notes.append(
            tr(
                "Yearly shares: Eurostat's for all homes in {country}. Your members may heat or cook otherwise.",
                country=name,
            )
        )
    notes.append(
        tr(
            "Eurostat has one figure, {share:.0%}, for lighting, fridges, electronics and motors together. It is "
            "split among them as in the United Kingdom.",
            share=devices.shares(country)["lighting_appliances"],
        )
    )
    if "temp_air" not in weather.frame:
        notes.append(tr("Your weather has no temperature, so an estimate for the place stands in."))
    return notes


def _habits_note(country: str) -> str:
    devices = shipped_devices()
    source = devices.habits_from(country)
    if source == SURVEY_COUNTRY:
        origin = tr("Daily habits: a survey of 250 English homes.")
    elif f"activity/{source}/fridge" in devices.arrays:
        origin = tr(
            "Daily habits: Eurostat's time-use survey of {country}, and appliances measured in {country}.",
            country=country_name(source),
        )
    else:
        origin = tr(
            "Daily habits: Eurostat's time-use survey of {country}, and appliances measured in England.",
            country=country_name(source),
        )
    if source == country:
        return origin
    return " ".join([tr("We have no time-use data for {country}.", country=country_name(country)), origin])
