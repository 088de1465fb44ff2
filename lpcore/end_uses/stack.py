"""A community's load, split by end use."""

import numpy as np
import pandas as pd

from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.site import Site
from lpcore.demand.load import Load
from lpcore.end_uses.devices import EUROPE, SURVEY_COUNTRY, Activities, shipped_devices
from lpcore.end_uses.homes import Homes
from lpcore.solar.places import countries
from lpcore.solar.weather import Weather


def load_by_end_use(load: Load, site: Site, weather: Weather, activities: Activities = ()) -> pd.DataFrame:
    """Modelled kWh by hour, in columns `<end use>_kwh` and an undivided `business_kwh`, that sum to `load.total`.

    Each hour of the homes' load is split in the proportions of the country's average home.
    """
    homes = sum((part.total for part in load.parts if part.category == HOUSEHOLD), np.zeros(len(load.timeline)))
    modelled = Homes(load.timeline, site, weather, activities).by_end_use
    table = modelled.mul(homes / modelled.sum(axis=1), axis=0)
    table[BUSINESS] = np.maximum(load.total - homes, 0)
    return table.add_suffix("_kwh").set_axis(load.timeline.times)


def sources(country: str, weather: Weather, activities: Activities = ()) -> list[str]:
    """What the split rests on in this country, and what stands in for data that it lacks, in plain words."""
    devices, names = shipped_devices(), countries()
    habits, name = devices.habits_from(country), names.get(country, country)
    if habits == SURVEY_COUNTRY:
        origin = "a survey of 250 English homes"
    else:
        origin = f"Eurostat's time-use survey of {names[habits]}, and appliances measured in "
        origin += names[habits] if f"activity/{habits}/fridge" in devices.arrays else "England"
    notes = [("" if habits == country else f"We have no time-use data for {name}. ") + f"Daily habits: {origin}."]
    if activities:
        own = ", ".join(device.replace("_", " ") for device, _ in activities)
        notes.append(f"Your own table replaces these habits for: {own}.")
    if devices.shares_from(country) == EUROPE:
        notes.append(f"Eurostat has no end uses for {name}. The European Union's yearly shares stand in.")
    else:
        notes.append(f"Yearly shares: Eurostat's for all homes in {name}. Your members may heat or cook otherwise.")
    lumped = devices.shares(country)["lighting_appliances"]
    notes.append(
        f"Eurostat has one figure, {lumped:.0%}, for lighting, fridges, electronics and motors together. It is split "
        "among them as in the United Kingdom."
    )
    if "temp_air" not in weather.frame:
        notes.append("Your weather has no temperature, so an estimate for the place stands in.")
    return notes
