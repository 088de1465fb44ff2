"""What an hourly meter tells of each hour (Moayedi, Table 3), with load relative to the building's mean."""

import numpy as np
import pandas as pd

from lpcore.community.timeline import public_holidays

CALENDAR = ("day_of_week", "month", "week", "hour", "weekend", "business_day")
NUMERIC = (
    "hourly", "monthly", "daily", "weekly", "change", "over_daily", "over_monthly", "over_weekly", "temp_air",
)  # fmt: skip
NEIGHBOURS = (
    "before", "after", "two_before", "two_after", "step_before", "step_after", "above_floor", "above_neighbours",
    "below_neighbours", "root_above_floor", "roughness", "hour_sin", "hour_cos",
)  # fmt: skip
"""Not in the paper. An hour that stands out from those around it holds a short burst, and a level one does not."""

_MILD_CELSIUS = 12.0


def hourly_features(kw: pd.Series, country: str, temp_air: np.ndarray | None = None) -> pd.DataFrame:
    """`CALENDAR`, `NUMERIC` and `NEIGHBOURS` for consecutive local hours, of which some may be NaN."""
    clock = kw.index.tz_localize(None)
    day, load = clock.normalize(), kw / max(kw.mean(), 1e-9)
    holidays = [date for year in clock.year.unique() for date in public_holidays(country, int(year))]
    weekend = clock.day_of_week >= 5
    columns = {
        "day_of_week": clock.day_of_week,
        "month": clock.month,
        "week": clock.isocalendar()["week"].to_numpy(dtype=int),
        "hour": clock.hour,
        "weekend": weekend,
        "business_day": ~weekend & ~day.isin(holidays),
        "hourly": load,
        "temp_air": _MILD_CELSIUS if temp_air is None else np.nan_to_num(temp_air, nan=_MILD_CELSIUS),
    }
    for name, unit in (("monthly", "M"), ("daily", "D"), ("weekly", "W")):
        columns[name] = load.groupby(clock.to_period(unit).asi8).transform("mean")
        columns[f"over_{name}"] = load / np.maximum(columns[name], 1e-3)
    for name, hours in (("before", 1), ("after", -1), ("two_before", 2), ("two_after", -2)):
        columns[name] = load.shift(hours).fillna(load)
    before, after = columns["before"], columns["after"]
    change = (load - before).abs()
    above_floor = load - load.rolling(25, center=True, min_periods=1).min()
    columns |= {
        "change": change,
        "step_before": load - before,
        "step_after": load - after,
        "above_floor": above_floor,
        "above_neighbours": load - np.minimum(before, after),
        "below_neighbours": np.maximum(before, after) - load,
        "root_above_floor": np.sqrt(above_floor),
        "roughness": change.rolling(25, center=True, min_periods=1).mean(),
        "hour_sin": np.sin(clock.hour * np.pi / 12),
        "hour_cos": np.cos(clock.hour * np.pi / 12),
    }
    return pd.DataFrame({name: np.asarray(column, dtype=float) for name, column in columns.items()}, kw.index)
