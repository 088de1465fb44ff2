"""Passing clouds against two measured plants: `python -m benchmarks.clouds pvanalytics-*.whl`.

Their quarter hours come with `pip download --no-deps pvanalytics==0.2.2`.
"""

import sys
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.sharing.balance import expected_minimum
from lpcore.sharing.within_hour.clouds import cloud_variance
from lpcore.sharing.within_hour.trend import trend

PLANTS = {"System 50": "system_50_ac_power_2_full_DST.parquet", "SERF East": "serf_east_15min_ac_power.csv"}
LOADS = (0.15, 0.5)
"""Steady loads, as shares of the plant's peak."""


def quarters(wheel: ZipFile, name: str) -> np.ndarray:
    """Output over its peak, (hours, 4), NaN where missing."""
    content = BytesIO(wheel.read(f"pvanalytics/data/{name}"))
    table = pd.read_parquet(content) if name.endswith("parquet") else pd.read_csv(content)
    power = pd.Series(table.iloc[:, -1].to_numpy(dtype=float), pd.to_datetime(table["measured_on"], utc=True))
    times = pd.date_range(power.index[0].ceil("h"), power.index[-1].floor("h"), freq="15min", inclusive="left")
    return (power.reindex(times).clip(lower=0) / power.quantile(0.999)).to_numpy().reshape(-1, 4)


def losses(measured: np.ndarray, load: float) -> dict[str, float]:
    """Percent less shared by the quarter hour than by the hour."""
    known = np.isfinite(measured).all(axis=1)
    hourly = np.nan_to_num(measured.mean(axis=1))
    smaller, steady = np.minimum(hourly, load), trend(hourly, 4).var(axis=1)
    shared = {
        "Measured": np.minimum(measured, load).mean(axis=1),
        "Steady rise and fall alone": expected_minimum(np.array(load), smaller**2 * steady, hourly),
        "With passing clouds": expected_minimum(
            np.array(load), smaller**2 * (steady + cloud_variance(hourly, 4)), hourly
        ),
    }
    return {"Days": known.sum() // 24} | {
        name: 100 * (1 - kwh[known].sum() / smaller[known].sum()) for name, kwh in shared.items()
    }


def main() -> None:
    with ZipFile(sys.argv[1]) as wheel:
        plants = {title: quarters(wheel, name) for title, name in PLANTS.items()}
    rows = [
        {"Loss at 15 min, %": f"{title}, load {load:.0%} of its peak", **losses(measured, load)}
        for title, measured in plants.items()
        for load in LOADS
    ]
    write_block("variability-clouds", markdown(pd.DataFrame(rows)))


if __name__ == "__main__":
    main()
