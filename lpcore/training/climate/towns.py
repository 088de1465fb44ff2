"""Correct the world's climate with PVGIS's yields and temperatures at European towns."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from lpcore.solar.climate import LAPSE_K_PER_M, Climate, Layer
from lpcore.training.climate import terrain, world
from lpcore.training.climate.grids import Grid, empty_grid
from lpcore.training.climate.kriging import HIDDEN_KM, Kriging, km_between
from lpcore.training.climate.response import Response, response_table

MONTHS = [f"m{month:02}" for month in range(1, 13)]
_REACH_KM = 500.0
_ALIKE_YEARS_KM = 300.0


def places_of(table: pd.DataFrame) -> np.ndarray:
    return table[["lat", "lon"]].to_numpy()


def _reach(km: np.ndarray) -> np.ndarray:
    """How much of the towns' correction holds this far from the nearest: all up to `_REACH_KM`, then ever less."""
    return np.exp(-((km / _REACH_KM - 1).clip(0) ** 2))


def _everywhere(values: np.ndarray) -> Layer:
    return Layer(np.ones((2, 2, 1), np.int8), np.atleast_2d(values), np.array([-90.0, 90, -180, 180]))


@dataclass(frozen=True, eq=False)
class TownFit:
    """The `prior` climate, the terrain's terms on two grids, the plant's response `table`, and PVGIS's three tables."""

    prior: Climate
    europe: Grid
    alps: Grid
    table: np.ndarray
    towns: pd.DataFrame
    temperatures: pd.DataFrame
    years: pd.DataFrame

    @classmethod
    def read(cls, folder: Path, gsee_wheel: Path, itur_wheel: Path) -> "TownFit":
        clearness = world.reanalysis_clearness(gsee_wheel, world.monthly_normals(folder))
        gaps = world.atlas_gaps(folder, clearness)
        prior = Climate(world.world_sun(clearness, gaps), {"world": world.world_warmth(itur_wheel)}, {}, {})
        europe = terrain.europe_terms(itur_wheel, gaps)
        files = ("pv/pvgis_towns.csv", "weather/town_temperatures.csv", "pv/pvgis_years.csv")
        tables = (pd.read_csv(folder / file) for file in files)
        return cls(prior, europe, terrain.alpine_terms(folder, europe), response_table(), *tables)

    def without(self, places: np.ndarray) -> "TownFit":
        """The same fit with every town within `HIDDEN_KM` of these places hidden."""
        towns, temperatures = (
            table[km_between(places_of(table), places).min(axis=1) >= HIDDEN_KM]
            for table in (self.towns, self.temperatures)
        )
        return replace(self, towns=towns, temperatures=temperatures)

    def terms(self, places: np.ndarray) -> np.ndarray:
        return np.hstack([self.europe.at(places), self.alps.at(places)])

    def predict(self, kriging: Kriging, places: np.ndarray) -> np.ndarray:
        """Trend and field, without the rounding to grids."""
        return self.terms(places) @ kriging.coefficients + kriging.field(places)

    @cached_property
    def _lapse(self) -> np.ndarray:
        """°C for each term: the usual cooling with height, on both grids."""
        coarse = self.europe.values.shape[-1]
        lapse = np.zeros((coarse + self.alps.values.shape[-1], 1), np.float32)
        lapse[[terrain.HEIGHT, coarse]] = -1000 * LAPSE_K_PER_M
        return lapse

    def prior_warmth(self, places: np.ndarray) -> np.ndarray:
        return np.array([self.prior.warmth["world"].at(*place) for place in places]) + self.terms(places) @ self._lapse

    def prior_sun(self, places: np.ndarray) -> np.ndarray:
        return np.array([sum(layer.at(*place) for layer in self.prior.sun.values()) for place in places])

    @cached_property
    def warmth(self) -> Kriging:
        """Monthly °C above the prior."""
        places = places_of(self.temperatures)
        return Kriging(places, self.terms(places), self.temperatures[MONTHS].to_numpy() - self.prior_warmth(places))

    def response_at(self, towns: pd.DataFrame) -> Response:
        places = places_of(towns)
        return Response.of(self.table, towns, self.prior_warmth(places) + self.predict(self.warmth, places))

    @cached_property
    def response(self) -> Response:
        return self.response_at(self.towns)

    @cached_property
    def level(self) -> Kriging:
        """What every month's log clearness needs for the plant model to give a town's yearly yield."""
        places, kwh = places_of(self.towns), self.towns[["kwh_per_kwp"]].to_numpy()
        return Kriging(places, self.terms(places), self.response.shift(self.prior_sun(places), kwh))

    @cached_property
    def seasons(self) -> Kriging:
        """What each month needs on top of that, at the towns that have months."""
        level, kwh = self.level, self.towns[MONTHS].to_numpy()
        known = ~np.isnan(kwh[:, 0])
        # Where the sun hardly rises, a month's yield says nothing of its clearness.
        shift = self.response.shift(self.prior_sun(level.places) + level.values, kwh) * (kwh > 1)
        return Kriging(level.places[known], level.terms[known], shift[known])

    @cached_property
    def left_out_kwh(self) -> np.ndarray:
        """Each town's monthly kWh per kWp, with the towns within `HIDDEN_KM` hidden."""
        places, terms = self.level.places, self.level.terms
        shift = self.level.left_out(places, terms) + self.seasons.left_out(places, terms)
        shift *= _reach(self._km_to_visible)[:, None]
        return self.response.yields(self.prior_sun(places) + shift)

    @property
    def _km_to_visible(self) -> np.ndarray:
        return np.where(self.level.km < HIDDEN_KM, np.inf, self.level.km).min(axis=1)

    def _error(self, monthly_kwh: np.ndarray) -> np.ndarray:
        return monthly_kwh.sum(axis=1) / self.towns["kwh_per_kwp"].to_numpy() - 1

    @cached_property
    def _coarse(self) -> Grid:
        """At 0.25°, the distance to the nearest town."""
        grid = empty_grid(*terrain.EUROPE, 0.25)
        return grid.holding(np.array([km_between(row, self.level.places).min(axis=1) for row in grid.nodes]))

    def _layers(self, parts: list[Kriging], step: float, lapse: np.ndarray) -> dict[str, Layer]:
        """The summed field at 0.25°, and the trend on the terrain's two grids. `lapse` holds however far the towns."""
        coarse, split = self._coarse, self.europe.values.shape[-1]
        nodes, reach = coarse.nodes.reshape(-1, 2), _reach(coarse.values)
        field = np.reshape(sum(part.field(nodes) for part in parts), (*reach.shape[:2], 12))
        coefficients = np.sum(np.broadcast_arrays(*(part.coefficients for part in parts)), axis=0)
        trend = self.europe.values @ coefficients[:split] * coarse.holding(reach).at(self.europe.nodes)
        return {
            "towns": coarse.holding(field * reach).layer(step / 2, rank=7),
            "europe": self.europe.holding(trend + self.europe.values @ lapse[:split]).layer(step, rank=4),
            "alps": self.alps.holding(self.alps.values @ (coefficients + lapse)[split:]).layer(step, rank=2),
        }

    def _error_layers(self) -> dict[str, Layer]:
        """The left-out errors' variance, as a sum of terms in distance and relief. Far away it is the prior's."""

        def causes(km: np.ndarray, relief: np.ndarray) -> np.ndarray:
            return np.stack([np.ones_like(km), km.clip(HIDDEN_KM, _REACH_KM), relief, relief**2], axis=-1)

        squared = self._error(self.left_out_kwh) ** 2
        design, variance = causes(self._km_to_visible, self.level.terms[:, terrain.RELIEF]), np.ones(len(squared))
        # Least squares, reweighted by the fitted variance, reaches the most likely variances of normal errors.
        for _ in range(8):
            weights = nnls(design / variance[:, None], squared / variance)[0]
            variance = design @ weights
        far = np.sqrt(np.mean(self._error(self.response.yields(self.prior_sun(self.level.places))) ** 2))
        km = self._coarse.at(self.europe.nodes)[..., 0]
        parts = causes(km, self.europe.values[..., terrain.RELIEF]) * weights
        total = np.sqrt(parts.sum(axis=-1) + ((1 - _reach(km)) * far) ** 2)
        here = self.europe.holding(total - far, np.sqrt(parts[..., 2:].sum(axis=-1)))
        return {"world": _everywhere(np.array([far, 0])), "europe": here.layer(0.001)}

    def _year_layers(self) -> dict[str, Layer]:
        """The towns' spreads between years, averaged by nearness, and far from them their mean."""
        kwh = self.years[MONTHS].assign(year=self.years[MONTHS].sum(axis=1)).groupby(self.years["site"])
        spread = (kwh.std() / kwh.mean()).to_numpy()
        usual, grid = spread.mean(axis=0), empty_grid(*terrain.EUROPE, 1)
        km = km_between(grid.nodes.reshape(-1, 2), places_of(self.years.groupby("site").first()))
        nearness = np.exp(-0.5 * (km / _ALIKE_YEARS_KM) ** 2)
        # The mean of all counts as half a town everywhere.
        local = nearness @ (spread - usual) / (nearness.sum(axis=1, keepdims=True) + 0.5)
        here = grid.holding(local.reshape(*grid.nodes.shape[:2], -1))
        return {"world": _everywhere(usual), "europe": here.layer(0.001)}

    def sun_and_warmth(self) -> Climate:
        """The fitted climate, without its errors."""
        return replace(
            self.prior,
            sun=self.prior.sun | self._layers([self.level, self.seasons], 0.004, 0 * self._lapse),
            warmth=self.prior.warmth | self._layers([self.warmth], 0.2, self._lapse),
        )

    def climate(self) -> Climate:
        return replace(self.sun_and_warmth(), error=self._error_layers(), years=self._year_layers())
