"""Score the offline weather and the plant model, into RESULTS.md: `python -m benchmarks.solar`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from benchmarks.tables import markdown, write_block
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.weather import read_weather
from lpcore.solar.climate import monthly_means, shipped_climate
from lpcore.solar.estimate import estimated_year
from lpcore.solar.places import locate
from lpcore.solar.plant import Plant, yield_from_plane, yield_per_kwp
from lpcore.solar.weather import Weather, weather_on
from lpcore.training.datasets import data_folder
from lpcore.training.rebuild_climate import corrected, monthly_normals

BEDFORD = Site(52.227, -0.465, "UTC", "GB")


def percent(value: float, reference: float) -> float:
    return float(100 * (value / reference - 1))


def left_out_errors(folder: Path) -> pd.DataFrame:
    """Each place against a correction fitted without it."""
    normals, rows = monthly_normals(folder), []
    for (place, source), months in normals.groupby(["site", "source"]):
        climate = corrected(shipped_climate(), normals[normals["site"] != place])
        where = months[["lat", "lon"]].iloc[0]
        days = pd.period_range("1990-01", periods=12, freq="M").days_in_month
        error = percent(climate.ghi(*where) @ days, months["mean_ghi_w_m2"].to_numpy() @ days)
        warmth = np.abs(monthly_means(climate.temp_air(*where)) - months["mean_temp_c"]).mean()
        rows.append((place, source, error, warmth))
    return pd.DataFrame(rows, columns=["Place", "Reference", "Yearly irradiation, %", "Monthly temperature, °C off"])


def outside_europe() -> str:
    """Three typical years that come with pvlib, and played no part in the fit."""
    files = Path(pvlib.__file__).parent / "data"
    years = {
        "Greensboro": pvlib.iotools.read_tmy3(files / "723170TYA.CSV"),
        "Sand Point (Alaska)": pvlib.iotools.read_tmy3(files / "703165TY.csv"),
        "Miami": pvlib.iotools.read_tmy2(files / "12839.tm2"),
    }
    errors = {
        name: percent(
            estimated_year(shipped_climate(), about["latitude"], about["longitude"])["ghi"].mean(),
            hours.rename(columns=str.lower)["ghi"].mean(),
        )
        for name, (hours, about) in years.items()
    }
    return ", ".join(f"{name} {error:+.1f}%" for name, error in errors.items())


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
    """A plant at 35° under real hours, and under the estimate for the place left out."""
    normals, rows = monthly_normals(folder), []
    for file in [folder / "weather" / "bedford_2011_2014.csv", *sorted(folder.glob("weather/tmy_*.epw"))]:
        weather = read_weather(file)
        site = locate(*weather.location) if weather.location else BEDFORD
        here = np.isclose(normals["lat"], site.latitude) & np.isclose(normals["lon"], site.longitude)
        year = estimated_year(corrected(shipped_climate(), normals[~here]), site.latitude, site.longitude)
        real, made = (
            character(simulated(site, source, Plant(1, 35), 2013)) for source in (weather, Weather(year, "typical", ""))
        )
        pairs = [f"{a:,.{digits}f} / {b:,.{digits}f}" for a, b, digits in zip(real, made, (0, 2, 2, 2), strict=True)]
        rows.append([normals.loc[here, "site"].iloc[0], *pairs])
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


def year_to_year(folder: Path) -> str:
    bedford = read_weather(folder / "weather" / "bedford_2011_2014.csv")
    years = [simulated(BEDFORD, bedford, Plant(1, 35), year)["kwh"] for year in range(2011, 2015)]
    months = pd.DataFrame([kwh.groupby(kwh.index.month).sum() for kwh in years])
    totals = months.sum(axis=1)
    return (
        f"At Bedford, 2011 to 2014 differ by a standard deviation of {totals.std() / totals.mean():.1%}. Their 48 "
        f"months, taken as independent, give {months.var().sum() ** 0.5 / totals.mean():.1%} for a year."
    )


def main() -> None:
    folder = data_folder()
    errors = left_out_errors(folder)
    error = errors["Yearly irradiation, %"]
    summary = (
        f"Mean absolute error in yearly irradiation: **{error.abs().mean():.1f}%**, "
        f"with a root mean square of {np.sqrt((error**2).mean()):.1f}%.\n"
        f"On three typical years from the USA that played no part in the fit: {outside_europe()}."
    )
    write_block("solar-left-out", f"{summary}\n\n{markdown(errors)}")
    write_block("solar-hourly-years", markdown(against_hourly_years(folder)))
    write_block("solar-plant", markdown(plant_checks(folder)))
    write_block("solar-years", year_to_year(folder))


if __name__ == "__main__":
    main()
