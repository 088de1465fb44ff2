"""How often the checks on readings speak, on real meters: `python -m benchmarks.checks`."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.community.checks import night_production, sunlike_use
from lpcore.training.datasets import HOME_SITES, data_folder

_WEEK_HOURS = 168


def meters(folder: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each group's hourly kWh, on its own clock. Vacant and faulty homes stay in."""
    for name, site in HOME_SITES.items():
        yield "Homes", pd.read_parquet(folder / "homes" / f"{name}.parquet").tz_convert(site.timezone)
    zones = pd.read_csv(folder / "buildings" / "attributes.csv", index_col="id")["timezone"]
    buildings = "Schools, offices and other buildings"
    for name in ("uk", "other"):
        kwh = pd.read_parquet(folder / "buildings" / f"load_{name}.parquet")
        for zone, names in zones[kwh.columns].groupby(zones).groups.items():
            yield buildings, kwh[names].tz_convert(zone)
    for name, zone in (("norway", "Europe/Oslo"), ("germany_sites", "Europe/Berlin")):
        yield buildings, pd.read_parquet(folder / "business" / f"{name}.parquet").tz_convert(zone)
    roof = pd.read_csv(folder / "pv" / "turin_2019.csv")[["measured_kw_per_kwp"]]
    roof.index = pd.date_range("2019", periods=len(roof), freq="h", tz="UTC")
    yield "A solar roof in Turin", roof.tz_convert("Europe/Rome")


def counts(kwh: pd.DataFrame) -> dict[str, int]:
    """A month counts if it has a week of readings."""
    months = [month.loc[:, month.count() >= _WEEK_HOURS] for _, month in kwh.groupby([kwh.index.year, kwh.index.month])]
    return {
        "Meters": kwh.shape[1],
        "Look like sunshine": len(sunlike_use(kwh)),
        "Challenged if given as production": sum(len(night_production(meter)) for _, meter in kwh.items()),
        "Single months": sum(month.shape[1] for month in months),
        "Months that look like sunshine": sum(len(sunlike_use(month)) for month in months),
    }


def main() -> None:
    rows = pd.DataFrame({"Group": group, **counts(kwh)} for group, kwh in meters(data_folder()))
    write_block("checks", markdown(rows.groupby("Group", sort=False).sum().reset_index()))


if __name__ == "__main__":
    main()
