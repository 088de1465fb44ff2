"""The end-use model beside Schlemminger et al. (2021): `python -m benchmarks.end_uses`."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load
from lpcore.end_uses.devices import DEVICE_OF, SURVEY_COUNTRY
from lpcore.end_uses.heat import cop
from lpcore.end_uses.homes import Homes
from lpcore.end_uses.what_if import WhatIf
from lpcore.examples import EXAMPLES
from lpcore.sharing.metrics import nmae, nrmse, pearson_r
from lpcore.solar.weather import Weather, weather_on
from lpcore.study import run_study
from lpcore.training.activities import italian_curves
from lpcore.training.datasets import HOME_SITES, bedford_weather, data_folder, home_readings
from lpcore.training.end_uses import english_survey, fit_devices
from lpcore.training.published import arera_profiles, bdew_profiles

PAPER = {
    "lighting": "33.0", "cooking": "30.1", "electronics": "8.4", "fridge": "6.5", "washing": "7.3 and 13.9",
}  # fmt: skip
KASSEL = Site(51.32, 9.5, "Europe/Berlin", "DE")
ROME = Site(41.9, 12.5, "Europe/Rome", "IT")
MEMBERS = 100_000


def left_out_errors(survey: pd.DataFrame, fold: np.ndarray) -> pd.DataFrame:
    """MAE over the mean, %, by network and for its activity profile alone. Each fold is predicted from the others."""
    predicted = {column: {name: np.zeros(len(survey)) for name in DEVICE_OF} for column in ("network", "profile")}
    for held in (fold == value for value in np.unique(fold)):
        fitted = fit_devices(survey[~held])
        for name, device in DEVICE_OF.items():
            activity, mean = fitted.activities(SURVEY_COUNTRY)[device], survey.loc[~held, name].mean()
            power = fitted.power(device, activity[survey.loc[held, "slot"]], survey[held])
            predicted["network"][name][held] = mean * power
            predicted["profile"][name][held] = survey[~held].groupby("slot")[name].mean()[survey.loc[held, "slot"]]
    return pd.DataFrame(
        {
            column: {name: nmae(survey[name].to_numpy(), values) for name, values in by_name.items()}
            for column, by_name in predicted.items()
        }
    )


def devices_table(folder: Path) -> pd.DataFrame:
    survey = english_survey(folder)
    by_month = left_out_errors(survey, survey["month"].to_numpy())
    at_random = left_out_errors(survey, np.random.default_rng(0).permutation(len(survey)) % 5)
    return pd.DataFrame(
        {
            "Device": pd.Series({name: name.capitalize() for name in PAPER}),
            "Left-out months": by_month["network"],
            "Left-out months, mean day without weather": by_month["profile"],
            "Random hours": at_random["network"],
            "Paper, random hours": pd.Series(PAPER),
        }
    )


def homes_in(site: Site, weather: Weather | None = None) -> Homes:
    timeline = Timeline("2013-01", "2013-12", site.timezone, site.country)
    return Homes(timeline, site, weather_on(timeline, site, weather))


def compared(name: str, homes: Homes, reference: np.ndarray, paper: str) -> dict:
    """The modelled total against a reference, both scaled to the same yearly energy."""
    known = np.isfinite(reference)
    total = homes.by_end_use.sum(axis=1).to_numpy()[known]
    total, reference = total / total.mean(), reference[known] / reference[known].mean()
    hour = homes.timeline.clock.hour[known]
    return {
        "Reference": name,
        "NRMSE, %": nrmse(reference, total),
        "NMAE, %": nmae(reference, total),
        "R² of the mean day": f"{pearson_r(np.bincount(hour, reference), np.bincount(hour, total)) ** 2:.2f}",
        "Load factor, model / reference": f"{1 / total.max():.2f} / {1 / reference.max():.2f}",
        "Paper": paper,
    }


def totals_table(folder: Path) -> pd.DataFrame:
    germany, italy = homes_in(KASSEL), homes_in(ROME)
    london = homes_in(HOME_SITES["london"], Weather(bedford_weather(folder), "actual", "Bedford"))
    metered = home_readings(folder, "london").on(london.timeline).mean(axis=1).to_numpy()
    h25 = germany.timeline.expand(bdew_profiles()["household/DE"])
    arera = italy.timeline.expand(arera_profiles(folder)["household/IT"])
    return pd.DataFrame(
        [
            compared("Germany: H25", germany, h25, "26.5% (H0 and 74 homes); load factor 0.51 / 0.43"),
            compared("London homes, 2013", london, metered, "R² 0.91 to 0.94 (other models)"),
            compared("Italy: ARERA", italy, arera, "R² 0.87 (EURECO)"),
        ]
    )


def italian_lighting(folder: Path) -> str:
    homes = homes_in(ROME)
    modelled = homes.by_end_use["lighting"].groupby(homes.timeline.clock.hour).mean().to_numpy()
    measured = italian_curves(folder)[["lux_wde_w", "lux_wde_ap", "lux_wde_s"]].to_numpy() @ [1, 2, 1]
    fit = pearson_r(measured, modelled) ** 2
    return f"Italy's modelled lighting against MICENE's measured mean day, which it is not fitted on: R² {fit:.2f}."


def heat_pump_table() -> pd.DataFrame:
    homes = homes_in(KASSEL)
    hourly = cop(homes.weather.frame["temp_air"].to_numpy())
    seasonal = 1 / homes.heat_pump_kwh(1.0).to_numpy().sum()
    ours = ["lpcore, Kassel", f"{hourly.min():.1f} to {hourly.max():.1f}", f"{seasonal:.2f}"]
    return pd.DataFrame([ours, ["Paper, Germany", "2.1 to 5", "2.8"]], columns=["", "Hourly COP", "Seasonal factor"])


def speed() -> str:
    results = run_study(EXAMPLES["italian-village"].study())
    part = max(results.load.parts, key=lambda part: len(part.members))
    members = pd.RangeIndex(MEMBERS).astype(str)
    many = replace(part.take(np.arange(MEMBERS) % len(part.members)), members=members)
    load, start = Load(results.timeline, members, (many,)), time.process_time()
    WhatIf(MEMBERS // 10, shifted_share=0.5).apply(load, results.study.site, results.weather)
    return (
        f"Both what-ifs on a year of {MEMBERS:,} simulated homes take {time.process_time() - start:.1f} s of one core."
    )


def main() -> None:
    folder = data_folder()
    write_block("end-uses-totals", f"{markdown(totals_table(folder))}\n\n{italian_lighting(folder)}")
    write_block("end-uses-heat-pumps", markdown(heat_pump_table()))
    write_block("end-uses-speed", speed())
    write_block("end-uses-devices", markdown(devices_table(folder)))


if __name__ == "__main__":
    main()
