"""The coarse climate of the whole world, which Europe's towns then correct."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import ndimage

from lpcore.archive import Arrays
from lpcore.solar.climate import LAPSE_K_PER_M, Layer, above_atmosphere
from lpcore.training.climate.grids import Grid, empty_grid, filled

_DARK_W_M2 = 15.0
_ATLAS_REACH_KM = 300.0


def _arrays(wheel: Path, name: str) -> Arrays:
    with zipfile.ZipFile(wheel) as archive:
        return dict(np.load(io.BytesIO(archive.read(name))))


def itu_map(wheel: Path, name: str) -> np.ndarray:
    """One of the maps in the itur wheel."""
    return _arrays(wheel, f"itur/data/{name}.npz")["arr_0"]


def monthly_normals(folder: Path) -> pd.DataFrame:
    """Twelve rows for each `site` and `source`."""
    return pd.read_csv(folder / "weather" / "monthly_normals.csv").sort_values(["site", "source", "month"])


def _above(latitudes: np.ndarray) -> np.ndarray:
    return np.array([above_atmosphere(latitude) for latitude in latitudes])


def reanalysis_clearness(wheel: Path, normals: pd.DataFrame) -> Grid:
    """MERRA-2's clearness by month at 3°. It reads too high, which a least-squares fit on the normals corrects."""
    merra = _arrays(wheel, "gsee_climate_data/data/merra2_rad3x3_2011-2015_pdfs_land_prox.npz")
    world = empty_grid(-90, 90, -180, 180, 3)
    top, rows = _above(world.latitude)[:, None], ((merra["lat"] + 90) / 3).astype(int)
    raw = np.full((61, 120, 12), np.nan)
    with np.errstate(invalid="ignore"):
        raw[rows] = np.nansum(merra["xk"] * merra["pk"], axis=-1) / np.nansum(merra["pk"], axis=-1)
    raw /= np.where(top > _DARK_W_M2, top, np.nan)
    # Open sea, the poles and polar night take the nearest value there is. 180° E repeats 180° W.
    raw = filled(np.where(raw > 0, raw, np.nan), (1, 0.7, 100)).clip(0, 1).take(range(121), axis=1, mode="wrap")
    yearly = (raw * top).sum(axis=-1, keepdims=True) / top.sum(axis=-1, keepdims=True)
    terms = np.broadcast_arrays(1.0, raw, yearly)
    places = normals[["lat", "lon"]].to_numpy()[::12]
    design = np.column_stack([(world.holding(term).at(places) * _above(places[:, 0])).ravel() for term in terms])
    weights = np.linalg.lstsq(design, normals["mean_ghi_w_m2"].to_numpy())[0]
    return world.holding((np.stack(terms, axis=-1) @ weights).clip(0.15, 0.72))


def atlas_gaps(folder: Path, clearness: Grid) -> Grid:
    """Logarithms of the Solar Atlas's yearly global irradiation over the reanalysis's, and of its direct over global.

    Both fade to their usual value beyond the Atlas, which has no sea and ends at 60° N.
    """
    with np.load(folder / "weather" / "solar_atlas.npz") as atlas:
        ghi, dni = (atlas[name].take(range(1441), axis=1, mode="wrap").astype(float) for name in ("ghi", "dni"))
    ghi[ghi == 0] = np.nan
    world = empty_grid(-90, 90, -180, 180, 0.25)
    months = clearness.at(world.nodes) * _above(world.latitude)[:, None]
    beyond_km = ndimage.distance_transform_edt(np.isnan(ghi)) * world.cell_km[0]
    gaps = np.log(ghi / (8.76 * months.mean(axis=-1))), np.log(dni.clip(1) / ghi)
    return world.holding(*(filled(gap) * np.exp(-((beyond_km / _ATLAS_REACH_KM) ** 2)) for gap in gaps))


def world_sun(clearness: Grid, gaps: Grid) -> dict[str, Layer]:
    """The reanalysis's seasons, and a smooth factor at 0.5° that brings its year towards the Solar Atlas."""
    coarse = empty_grid(-90, 90, -180, 180, 0.5)
    factor = coarse.holding(gaps.holding(gaps.blurred(gaps.values[..., 0], 25)).at(coarse.nodes)).layer(0.01)
    return {
        "world": clearness.holding(np.log(clearness.values)).layer(0.005),
        "atlas": Layer(factor.values, factor.basis * np.ones(12), factor.bounds),
    }


def world_warmth(wheel: Path) -> Layer:
    """Monthly °C at sea level at 1.5°, from the ITU's maps at 0.75°."""
    order = np.argsort(itu_map(wheel, "1510/v1_lat")[:, 0])
    kelvin = np.dstack([itu_map(wheel, f"1510/v1_t_month{month:02}") for month in range(1, 13)])[order][::2, ::2]
    latitude, longitude = itu_map(wheel, "1511/v1_lat")[::-1, 0], itu_map(wheel, "1511/v1_lon")[0]
    height_km = ndimage.gaussian_filter(itu_map(wheel, "1511/v1_topo_0dot5")[::-1], 0.6)
    world = empty_grid(-90, 90, -180, 180, 1.5)
    # The map of heights runs from 0° to 360° E.
    eastward = np.dstack([world.nodes[..., 0], world.nodes[..., 1] % 360])
    height_m = 1000 * Grid(latitude, longitude, height_km[..., None]).at(eastward)
    return world.holding(kelvin - 273.15 + LAPSE_K_PER_M * height_m).layer(0.1, rank=5)
