"""The houses measured by the minute, and the shipped variability model that is fitted on them."""

from pathlib import Path

import pandas as pd

from lpcore.community.site import Site
from lpcore.sharing.within_hour.model import SHIPPED_VARIABILITY
from lpcore.variability.fitting import Sample, fit_variability
from lpcore.variability.minutes import MinuteLoad

CREDIT = (
    "Fitted on: Individual Household Electric Power Consumption (Hebrail and Berard, UCI, CC BY 4.0); "
    "REFIT (Murray, Stankovic and Stankovic 2017, CC BY 4.0)."
)
_SCEAUX = Site(48.78, 2.29, "Europe/Paris", "FR", "Sceaux")
_LOUGHBOROUGH = Site(52.77, -1.21, "Europe/London", "GB", "Loughborough")
HOUSE_SITES = {"Sceaux": _SCEAUX, "REFIT 2": _LOUGHBOROUGH, "REFIT 20": _LOUGHBOROUGH}


def houses(folder: Path) -> dict[str, MinuteLoad]:
    """The houses of `HOUSE_SITES`."""
    sceaux = pd.read_parquet(folder / "minute" / "sceaux.parquet")["sceaux"]
    sceaux = sceaux.tz_localize(_SCEAUX.timezone, ambiguous="NaT", nonexistent="NaT")
    refit = pd.read_parquet(folder / "minute" / "refit.parquet").tz_convert(_LOUGHBOROUGH.timezone)
    series = (sceaux[sceaux.index.notna()], refit["house2"], refit["house20"])
    return {name: MinuteLoad(kw.dropna()) for name, kw in zip(HOUSE_SITES, series, strict=True)}


def rebuild(folder: Path) -> None:
    """Fit the shipped variability model to all the houses, and write its file."""
    samples = [Sample.of(load, HOUSE_SITES[name].country) for name, load in houses(folder).items()]
    SHIPPED_VARIABILITY.write_bytes(fit_variability(samples, credit=CREDIT).to_bytes())
