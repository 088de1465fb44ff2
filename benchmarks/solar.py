"""Score the offline weather and the plant model, into RESULTS.md.

`python -m benchmarks.solar GSEE_WHEEL ITUR_WHEEL`, with the wheels of `lpcore.training.rebuild_climate`.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from benchmarks.tables import markdown, write_block
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.weather import read_weather
from lpcore.sharing.ranges import Z_P90
from lpcore.solar.climate import MONTH_OF_DAY, shipped_climate
from lpcore.solar.estimate import estimated_year
from lpcore.solar.places import locate
from lpcore.solar.plant import Plant, yield_from_plane, yield_per_kwp
from lpcore.solar.weather import Weather, weather_on
from lpcore.training.climate.kriging import km_between
from lpcore.training.climate.response import monthly_yield
from lpcore.training.climate.terrain import HEIGHT
from lpcore.training.climate.towns import MONTHS, TownFit, places_of
from lpcore.training.climate.world import monthly_normals
from lpcore.training.datasets import data_folder
from lpcore.training.rebuild_climate import fit_from_command_line

BEDFORD = Site(52.227, -0.465, "UTC", "GB", "Bedford")


def percent(value: float, reference: float) -> float:
    return float(100 * (value / reference - 1))


def town_errors(fit: TownFit) -> pd.DataFrame:
    """Each town's left-out errors in percent, with the standard deviation that lpcore states there."""
    towns, kwh, terms = fit.towns, fit.left_out_kwh, fit.level.terms
    mapped_m = 1000 * (terms[:, HEIGHT] + terms[:, fit.europe.values.shape[-1]])
    return towns.assign(
        year=100 * (kwh.sum(axis=1) / towns["kwh_per_kwp"] - 1),
        months=100 * (towns[MONTHS] - kwh).abs().sum(axis=1, skipna=False) / towns["kwh_per_kwp"],
        metres=towns["elevation"].fillna(pd.Series(mapped_m)),
        sd=[100 * shipped_climate().estimate_sd(*place) for place in places_of(towns)],
        mountains=[shipped_climate().in_mountains(*place) for place in places_of(towns)],
        # The model's form was chosen on the other squares of a chessboard of whole degrees.
        unseen=(np.floor(towns["lat"]) + np.floor(towns["lon"])) % 2 == 1,
    )


def left_out_table(errors: pd.DataFrame) -> pd.DataFrame:
    italy = errors[errors["country"] == "IT"]
    groups = {
        "Europe": errors,
        "Italy": italy,
        "Italy below 300 m": italy[italy["metres"] < 300],
        "Italy above 600 m": italy[italy["metres"] > 600],
        "With the warning of mountains": errors[errors["mountains"]],
        "Without it": errors[~errors["mountains"]],
    }
    rows = [
        {
            "Towns": name,
            "Count": len(towns),
            "Mean error, %": f"{towns['year'].abs().mean():.2f}",
            "On the test half, %": f"{towns.loc[towns['unseen'], 'year'].abs().mean():.2f}",
            "Bias, %": towns["year"].mean(),
            "Worst, %": towns["year"].abs().max(),
            "By month, %": towns["months"].mean(),
            "Inside the 80% range, %": round(100 * (towns["year"].abs() < Z_P90 * towns["sd"]).mean()),
        }
        for name, towns in groups.items()
    ]
    return pd.DataFrame(rows)


def temperature_error(fit: TownFit) -> str:
    warmth = fit.warmth
    error = np.abs(warmth.left_out(warmth.places, warmth.terms) - warmth.values).mean(axis=1)
    italy = error[fit.temperatures["country"] == "IT"]
    return f"Monthly temperature is **{error.mean():.2f} °C** off, and {italy.mean():.2f} °C in Italy."


def through_the_product(fit: TownFit) -> str:
    """Refit the grids without a sample of towns, and simulate those hour by hour as a study does."""
    sample = fit.towns.iloc[::15]
    places = places_of(sample)
    rest = fit.without(places)
    climate = rest.sun_and_warmth()
    shift = rest.predict(rest.level, places) + rest.predict(rest.seasons, places)
    tabled = rest.response_at(sample).yields(rest.prior_sun(places) + shift).sum(axis=1)
    hourly = np.array(
        [
            monthly_yield(estimated_year(climate, lat, lon), lat, lon, Plant(1, tilt)).sum()
            for (lat, lon), tilt in zip(places, sample["tilt"], strict=True)
        ]
    )
    pvgis = sample["kwh_per_kwp"].to_numpy()
    hourly_error, tabled_error, apart = (
        np.abs(a / b - 1).mean() for a, b in ((hourly, pvgis), (tabled, pvgis), (hourly, tabled))
    )
    known = fit.temperatures[km_between(places_of(fit.temperatures), places).min(axis=1) < 1]
    celsius = np.abs([climate.temp_air(*place) for place in places_of(known)] - known[MONTHS].to_numpy()).mean()
    return (
        f"As a check, the grids were fitted again without {len(sample)} towns and all their neighbours at once, which "
        f"leaves {len(rest.towns):,}.\nSimulated hour by hour from those grids, they are {hourly_error:.2%} and "
        f"{celsius:.2f} °C off. By the table they are {tabled_error:.2%} off, and the two differ by {apart:.2%}."
    )


def outside_europe(folder: Path) -> dict[str, float]:
    """Percent error in yearly irradiation, on three typical years that come with pvlib and on Sydney's."""
    files = Path(pvlib.__file__).parent / "data"
    years = {
        "Greensboro": pvlib.iotools.read_tmy3(files / "723170TYA.CSV"),
        "Sand Point (Alaska)": pvlib.iotools.read_tmy3(files / "703165TY.csv"),
        "Miami": pvlib.iotools.read_tmy2(files / "12839.tm2"),
    }
    means = {
        name: (about["latitude"], about["longitude"], hours.rename(columns=str.lower)["ghi"].mean())
        for name, (hours, about) in years.items()
    }
    means["Sydney"] = monthly_normals(folder).query("site == 'Sydney'")[["lat", "lon", "mean_ghi_w_m2"]].mean()
    return {name: percent(shipped_climate().ghi(lat, lon).mean(), ghi) for name, (lat, lon, ghi) in means.items()}


def orientation_errors(folder: Path) -> pd.DataFrame:
    """Percent error in each roof's yield over that of one facing south, by row of PVGIS's table."""
    roofs = pd.read_csv(folder / "pv" / "pvgis_orientations.csv")
    roofs = roofs[roofs["tilt"].isin([0, 30, 60, 90])].copy()
    for points, rows in roofs.groupby("points"):
        ratios = []
        for point in points.split(";"):
            latitude, longitude = map(float, point.split())
            site = Site(latitude, longitude, "UTC", "ZZ")
            weather = weather_on(Timeline("2019-01", "2019-12", "UTC", ""), site, None)
            angles = [(rows["to_south_tilt"].iloc[0], 180), *rows[["tilt", "azimuth"]].to_numpy()]
            kwh = np.array([yield_per_kwp(Plant(1, *angle), site, weather).sum() for angle in angles])
            ratios.append(kwh[1:] / kwh[0])
        roofs.loc[rows.index, "error"] = 100 * (np.mean(ratios, axis=0) / rows["ratio"] - 1)
    return roofs


def orientation_table(roofs: pd.DataFrame) -> pd.DataFrame:
    facing = {0: "North", 90: "East", 135: "South-east", 180: "South", 225: "South-west", 270: "West"}
    errors = roofs[(roofs["tilt"] > 0) | (roofs["azimuth"] == 180)].groupby(["tilt", "azimuth"])["error"]
    cells = errors.agg(lambda error: f"{error.mean():+.1f} ({error.abs().max():.1f})").unstack(fill_value="")
    return cells.rename(columns=facing).rename_axis(index="Tilt, °", columns=None).reset_index()


def simulated(site: Site, weather: Weather | None, plant: Plant, year: int = 2019) -> pd.DataFrame:
    """`ghi` and `kwh` per kWp for each hour of a year in UTC."""
    laid = weather_on(Timeline(f"{year}-01", f"{year}-12", "UTC", ""), site, weather)
    return laid.frame.assign(kwh=yield_per_kwp(plant, site, laid))


def character(hours: pd.DataFrame) -> list[float]:
    """Yield, yield per unit of irradiation, and the spread and persistence of days about their month's mean."""
    days = hours["kwh"].resample("D").sum()
    relative = days / days.groupby(days.index.month).transform("mean")
    return [days.sum(), 1000 * days.sum() / hours["ghi"].sum(), relative.std(), relative.autocorr()]


def against_hourly_years(folder: Path) -> pd.DataFrame:
    """A plant at 35° under real hours, and under the estimate."""
    rows = []
    for file in [folder / "weather" / "bedford_2011_2014.csv", *sorted(folder.glob("weather/tmy_*.epw"))]:
        weather = read_weather(file)
        site = locate(*weather.location) if weather.location else BEDFORD
        real, made = (character(simulated(site, source, Plant(1, 35), 2013)) for source in (weather, None))
        pairs = [f"{a:,.{digits}f} / {b:,.{digits}f}" for a, b, digits in zip(real, made, (0, 2, 2, 2), strict=True)]
        rows.append([site.name, *pairs])
    return pd.DataFrame(rows, columns=["Real / estimate", "kWh per kWp", "per kWh/m²", "Spread of days", "Persistence"])


def london_from_plane(folder: Path) -> tuple[float, float]:
    """kWh per kWp from PVGIS's plane irradiance, and PVGIS's own figure."""
    reply = json.loads((folder / "pv" / "pvgis_london_2019.json").read_text("utf-8"))
    hours = pd.DataFrame(reply["outputs"]["hourly"])
    # The file's irradiance is not split, so all of it is reflected like sky light.
    plane, temp_air, wind_speed = hours[["G(i)", "T2m", "WS10m"]].to_numpy().T
    none = np.zeros(len(plane))
    return yield_from_plane(Plant(1, 35), none, plane, none, none, temp_air, wind_speed).sum(), hours["P"].sum() / 1000


def plant_checks(folder: Path) -> pd.DataFrame:
    ours, pvgis = london_from_plane(folder)
    london = read_weather(folder / "pv" / "pvgis_london_2019.json")
    through_file = simulated(locate(51.501, -0.143), london, Plant(1, 35))["kwh"].sum()
    turin, roof = pd.read_csv(folder / "pv" / "turin_2019.csv").sum(), Plant(1, 26, 206, 10)
    estimate = simulated(locate(45.065, 7.659), None, roof)["kwh"].sum()
    rows = [
        ("London 2019, from PVGIS's plane irradiance", ours, "PVGIS", pvgis),
        ("London 2019, the same file uploaded as weather", through_file, "PVGIS", pvgis),
        ("Turin, offline estimate", estimate, "PVGIS 2019, on a building", turin["pvgis_kw_per_kwp"]),
        ("Turin, offline estimate", estimate, "measured in 2019", turin["measured_kw_per_kwp"]),
    ]
    return pd.DataFrame(
        [(case, f"{own:,.0f}", name, f"{theirs:,.0f}", percent(own, theirs)) for case, own, name, theirs in rows],
        columns=["Case", "lpcore, kWh per kWp", "Reference", "kWh per kWp", "Difference, %"],
    )


def year_to_year(folder: Path) -> pd.DataFrame:
    """The spread that lpcore states for some periods, against PVGIS's years, on which it was fitted."""
    years, rows = pd.read_csv(folder / "pv" / "pvgis_years.csv"), []
    places = years.groupby("site")[["lat", "lon"]].first()
    periods = {"A year": range(12), "April to September": range(3, 9), "January to March": range(3), "July": [6]}
    for name, months in periods.items():
        kwh = years[[MONTHS[month] for month in months]].sum(axis=1)
        change = kwh / kwh.groupby(years["site"]).transform("mean") - 1
        hours = 24 * np.bincount(MONTH_OF_DAY) * np.isin(range(12), months)
        stated = pd.Series([shipped_climate().period_sd(lat, lon, hours) for lat, lon in places.to_numpy()])
        stated.index = places.index
        inside = (change.abs() < Z_P90 * years["site"].map(stated)).mean()
        spread = f"{100 * stated.mean():.1f} ({100 * stated.min():.1f} to {100 * stated.max():.1f})"
        rows.append((name, 100 * change.groupby(years["site"]).std().mean(), spread, round(100 * inside)))
    return pd.DataFrame(rows, columns=["Period", "PVGIS, %", "lpcore, %", "Inside the 80% range, %"])


def main() -> None:
    folder, fit = data_folder(), fit_from_command_line(__doc__)
    table = markdown(left_out_table(town_errors(fit)))
    write_block("solar-left-out", f"{table}\n\n{temperature_error(fit)}\n{through_the_product(fit)}")
    outside = ", ".join(f"{name} {error:+.1f}%" for name, error in outside_europe(folder).items())
    write_block("solar-outside", f"Error in yearly irradiation: {outside}.")
    write_block("solar-orientations", markdown(orientation_table(orientation_errors(folder))))
    write_block("solar-hourly-years", markdown(against_hourly_years(folder)))
    write_block("solar-plant", markdown(plant_checks(folder)))
    write_block("solar-years", markdown(year_to_year(folder)))


if __name__ == "__main__":
    main()
