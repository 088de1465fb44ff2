"""Fit the end-use model: a network per device, activities by country, and yearly shares by country."""

from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, nest, pack
from lpcore.demand.learning.learners import neural
from lpcore.end_uses.devices import (
    DEVICE_OF,
    DEVICES_KIND,
    DEVICES_VERSION,
    EUROPE,
    EUROSTAT_USES,
    SHIPPED_DEVICES,
    SURVEY_COUNTRY,
    Devices,
    activity_from_waves,
    weather_input,
)
from lpcore.training.activities import english_activities, italian_activities, time_use_activities
from lpcore.training.datasets import bedford_weather

CREDIT = (
    "Fitted on: Household Electricity Survey (DECC and Defra, via NISMOD, MIT); MICENE and REMODECE (via RECOpt, MIT); "
    "HETUS and nrg_d_hhq (Eurostat, CC BY 4.0); Met Office MIDAS Open (via Cambridge EECi)."
)
_REPEATED_MONTHS = (4, 6)
"""The survey gives one period for April to June. May stands for it."""
_POOLED_YEARS = 5
_ISO_CODES = {"EL": "GR", "UK": "GB", "EU27_2020": EUROPE}


def english_survey(folder: Path) -> pd.DataFrame:
    """A row per `month`, `day_off` and `hour`, with each network's load, its `slot` and Bedford's mean weather."""
    survey = pd.read_csv(folder / "enduse" / "england_end_uses.csv")
    survey = survey[~survey["month"].isin(_REPEATED_MONTHS)]
    survey = survey.rename(columns={"cold": "fridge", "washing_drying_dishwashing": "washing"})
    survey["electronics"] = survey["audiovisual"] + survey["ict"]
    survey["day_off"] = survey["day_type"] != "workday"
    survey["slot"] = 48 * survey["day_off"] + survey["hour"]
    weather = bedford_weather(folder).tz_convert("Europe/London")[["ghi", "temp_air"]]
    month = np.where(weather.index.month.isin(_REPEATED_MONTHS), 5, weather.index.month)
    return survey.join(weather.groupby([month, weather.index.hour]).mean(), on=["month", "hour"])


def fit_devices(survey: pd.DataFrame, seed: int = 0) -> Devices:
    """England's activities, and the paper's networks: two layers of 16 ReLUs with an L2 penalty of 0.01."""
    activities = english_activities(survey)
    arrays = nest(f"activity/{SURVEY_COUNTRY}", activities)
    for name, device in DEVICE_OF.items():
        x = np.column_stack([activity_from_waves(activities[device])[survey["slot"]], survey[weather_input(name)]])
        y = survey[[name]].to_numpy() / survey[name].mean()
        network = neural(x, y, np.ones(len(x)), seed, layers=(16, 16), penalty=0.01, epochs=150)
        arrays |= nest(f"network/{name}", network.to_arrays())
        # Rounding down lets an activity that nearly reaches zero keep its standby load there.
        arrays[f"range/{name}"] = np.stack([np.floor(10 * x.min(axis=0)) / 10, x.max(axis=0)])
    return Devices(arrays)


def eurostat_shares(folder: Path) -> Arrays:
    """Each country's shares of `EUROSTAT_USES`, pooled over its last five complete years."""
    table = pd.read_csv(folder / "enduse" / "eurostat_gwh.csv").fillna(0).sort_values("year")
    table["country"] = table["country"].replace(_ISO_CODES)
    table = table[(table["lighting_appliances"] > 0) & (table["country"].str.len() == 2)]
    table["lighting_appliances"] += table["other"]
    pooled = table.groupby("country").tail(_POOLED_YEARS).groupby("country")[list(EUROSTAT_USES)].sum()
    return {str(country): (gwh / gwh.sum()).to_numpy() for country, gwh in pooled.iterrows()}


def fit_end_uses(folder: Path) -> Devices:
    """The whole model, from the folder of measured data."""
    survey = english_survey(folder)
    activities = time_use_activities(folder, english_activities(survey)) | italian_activities(folder)
    return Devices(fit_devices(survey).arrays | nest("activity", activities) | nest("shares", eurostat_shares(folder)))


def rebuild(folder: Path) -> None:
    """Write the shipped end-use model."""
    SHIPPED_DEVICES.write_bytes(pack(DEVICES_KIND, DEVICES_VERSION, fit_end_uses(folder).arrays, {"credit": CREDIT}))
