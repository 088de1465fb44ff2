"""A typical building of its use: few terms and a robust fit, so that it carries over to a site that was never seen.

    load per m² = exp(use + continent + size) + exp(heating + size + time of day) x heating degrees

The first part has its own terms for each of the 192 hours. The second is only for electric heating and heat pumps. It
follows the place's temperature, so that a Norwegian winter is not given to a building in Sicily.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.buildings.attributes import AREA, CONTINENT, HEATING, MIN_POOLED, SUMMER, USE, WINTER
from lpcore.buildings.seasons import SEASONS, SHAPE

ATTRIBUTES = (USE, AREA, CONTINENT, HEATING, WINTER, SUMMER)
"""All that this approach reads."""
ELECTRIC_HEATING = ("electricity", "heat pump")
_AKIN = {"kindergarten": "school", "care home": "dormitory", "lecture rooms": "office"}
"""Each of these uses is fitted as a departure from another."""
_HEATING_BELOW_C, _HOT_WATER_DEGREES = 17.0, 2.0
_FIRST_GUESS_KW_PER_M2_K = 0.0005
_USUAL_AREA_M2 = 3000.0
_SMOOTHING = 0.3
"""A log error beyond this counts by its size and not its square, so that an odd building does not drag its kind."""
_PENALTY = 2.0


def _terms(table: pd.DataFrame, uses: np.ndarray, areas: np.ndarray) -> tuple[np.ndarray, ...]:
    """The regressors of the two parts, (buildings, terms), and heating degrees by hour, zero if not heated so."""
    table = table.reindex(columns=list(ATTRIBUTES))
    size = np.log(table[AREA].to_numpy(dtype=float).clip(*areas) / _USUAL_AREA_M2)
    own_use = [(table[USE] == use) | (table[USE].map(_AKIN) == use) for use in uses]
    base = np.column_stack([np.ones(len(table)), size, table[CONTINENT] == "America", *own_use])
    heated = np.column_stack([table[HEATING] == heating for heating in ELECTRIC_HEATING])
    # Spring and autumn lie halfway between winter and summer.
    celsius = table[[WINTER, SUMMER]].to_numpy(dtype=float) @ np.array([[1, 0.5, 0, 0.5], [0, 0.5, 1, 0.5]])
    degrees = np.nan_to_num(np.maximum(_HEATING_BELOW_C - celsius, 0) + _HOT_WATER_DEGREES) * heated.sum(
        axis=1, keepdims=True
    )
    return base, np.column_stack([heated, size]), degrees.repeat(SHAPE[1] * SHAPE[2], axis=1)


@dataclass(frozen=True, eq=False)
class Typical:
    """The coefficients: `base` is (terms, 192), and the heating has `levels` by term and `days`, (48,).

    `uses` are those with terms of their own, and `areas` the least and greatest floor area fitted on, in m².
    """

    uses: np.ndarray
    areas: np.ndarray
    base: np.ndarray
    levels: np.ndarray
    days: np.ndarray

    @classmethod
    def fit(cls, table: pd.DataFrame, kw_per_m2: np.ndarray, sites: np.ndarray | None) -> "Typical":
        """Minimise the smoothed absolute error in log load, with a ridge penalty. `table` has no gaps."""
        from scipy.optimize import minimize

        counts = table[USE].value_counts()
        uses = np.array(sorted(counts.index[counts >= MIN_POOLED]), dtype=str)
        areas = np.array([table[AREA].min(), table[AREA].max()], dtype=float)
        terms, logs = _terms(table, uses, areas), np.log(kw_per_m2)
        # Buildings of one site and use are alike, so n of them count as the root of n.
        alike = table.groupby([table[USE], np.zeros(len(table)) if sites is None else sites])[AREA].transform("size")
        weight = (alike**-0.5 / (alike**-0.5).mean()).to_numpy()[:, None]
        hours, (of_base, of_heating) = logs.shape[1], (x.shape[1] for x in terms[:2])
        start = np.zeros((of_base, hours))
        start[0] = np.median(logs, axis=0)

        def model(steps: np.ndarray) -> Typical:
            base, levels, days = np.split(steps, [start.size, start.size + of_heating])
            # A level acts on all the hours, and one of `days` on four. The divisors put all steps on one scale.
            return cls(uses, areas, start + base.reshape(start.shape), levels / hours**0.5, days / len(SEASONS) ** 0.5)

        def loss_and_gradient(steps: np.ndarray) -> tuple[float, np.ndarray]:
            base, heating = model(steps)._parts(*terms)
            error = np.log(base + heating) - logs
            size = np.hypot(error, _SMOOTHING)
            by_load = weight * error / size / (base + heating)
            by_base, by_heating = by_load * base, by_load * heating
            gradient = [
                (terms[0].T @ by_base).ravel(),
                terms[1].T @ by_heating.sum(axis=1) / hours**0.5,
                by_heating.sum(axis=0).reshape(len(SEASONS), -1).sum(axis=0) / len(SEASONS) ** 0.5,
            ]
            return (weight * size).sum() + _PENALTY * steps @ steps, np.concatenate(gradient) + 2 * _PENALTY * steps

        unknowns = start.size + of_heating + hours // len(SEASONS)
        return model(minimize(loss_and_gradient, np.zeros(unknowns), jac=True, method="L-BFGS-B", tol=1e-7).x)

    def _parts(self, base: np.ndarray, heated: np.ndarray, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """kW per m² without heating, and for heating."""
        relative = np.exp((heated @ self.levels)[:, None] + np.tile(self.days, len(SEASONS)))
        return np.exp(base @ self.base), _FIRST_GUESS_KW_PER_M2_K * relative * degrees

    def predict(self, table: pd.DataFrame) -> np.ndarray:
        """kW per m², (buildings, 192), for a table without gaps."""
        return np.add(*self._parts(*_terms(table, self.uses, self.areas)))
