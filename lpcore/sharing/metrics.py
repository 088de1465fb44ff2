"""Error measures from the papers. All are percent except Pearson's r, and NaN where they are undefined."""

import numpy as np
import pandas as pd


def _percent(part: float, whole: float) -> float:
    return float(100 * part / whole) if whole > 0 else float("nan")


def nmae(measured: np.ndarray, estimate: np.ndarray, weight: np.ndarray | float = 1.0) -> float:
    """Mean absolute error over the measured mean (Giannuzzo Eq. 12). `weight` counts each value, as in typical days."""
    return _percent(np.sum(weight * np.abs(estimate - measured)), np.sum(weight * measured))


def nrmse(measured: np.ndarray, estimate: np.ndarray) -> float:
    """Root mean square error over the measured mean (Giannuzzo Eq. 14)."""
    return _percent(np.sqrt(np.sum((estimate - measured) ** 2) * np.size(measured)), np.sum(measured))


def bias(measured: np.ndarray, estimate: np.ndarray) -> float:
    """Signed error of the sum: positive when the estimate is too high. Its size is Giannuzzo's RAE (Eq. 17)."""
    return _percent(np.sum(estimate) - np.sum(measured), np.sum(measured))


def mape(measured: np.ndarray, estimate: np.ndarray) -> float:
    """Mean relative error where the measurement is not zero. On monthly sums it is Giannuzzo's MRAE (Eq. 16)."""
    counted = measured != 0
    return _percent(np.sum(np.abs(estimate[counted] / measured[counted] - 1)), counted.sum())


def smape(measured: np.ndarray, estimate: np.ndarray) -> float:
    """Mean error relative to the mean of both values (Elechiguerra Eq. 3.21). Two zeros count as no error."""
    size = (np.abs(measured) + np.abs(estimate)) / 2
    return _percent(np.sum(np.abs(estimate - measured)[size > 0] / size[size > 0]), np.size(measured))


def pearson_r(measured: np.ndarray, estimate: np.ndarray) -> float:
    """Linear correlation, from -1 to 1."""
    if len(measured) < 2 or np.ptp(measured) == 0 or np.ptp(estimate) == 0:
        return float("nan")
    return float(np.corrcoef(measured, estimate)[0, 1])


def duration_curve_error(measured: np.ndarray, estimate: np.ndarray) -> float:
    """NMAE between the two series, each sorted by size (Lazzeroni's DCE)."""
    return nmae(np.sort(measured), np.sort(estimate))


def score(hourly: pd.DataFrame) -> dict[str, float]:
    """Every measure for one community. Hours without a measurement are left out.

    `hourly` is indexed by local time, with `measured_kwh`, `load_kwh`, `production_kwh`, `shared_kwh` and `band`.
    """
    hourly = hourly[hourly["measured_kwh"].notna()]
    measured, load, production, shared = (
        hourly[name].to_numpy() for name in ("measured_kwh", "load_kwh", "production_kwh", "shared_kwh")
    )
    producing = production > 0
    month = pd.factorize(hourly.index.tz_localize(None).to_numpy().astype("datetime64[M]"))[0]
    band, bands = pd.factorize(hourly["band"])
    # Each hour's band of its month, as one index.
    bill = month * len(bands) + band
    truly_shared = np.minimum(measured, production)
    return {
        "nmae": nmae(measured, load),
        "nrmse": nrmse(measured, load),
        "nmae_producing": nmae(measured[producing], load[producing]),
        "nrmse_producing": nrmse(measured[producing], load[producing]),
        "mrae": mape(np.bincount(month, truly_shared), np.bincount(month, shared)),
        "rae": abs(bias(truly_shared, shared)),
        "bias": bias(truly_shared, shared),
        "pearson_r": pearson_r(measured, load),
        "duration_curve_error": duration_curve_error(measured, load),
        "band_error": nmae(np.bincount(bill, measured), np.bincount(bill, load)),
        "mape": mape(measured, load),
        "smape": smape(measured, load),
    }
