"""What the lie of the land says of a place's sun and warmth: the terms of the kriging's trend."""

from pathlib import Path

import numpy as np

from lpcore.training.climate.grids import Grid, empty_grid
from lpcore.training.climate.world import itu_map

EUROPE = (27.0, 72.0, -32.0, 45.0)
"""South, north, west and east, with the Atlantic islands."""
HEIGHT, RELIEF = 1, 3
"""Channels of `europe_terms`."""
_HORIZON_STEPS = (1, 2, 3, 4, 6, 8, 11, 15, 20)


def europe_terms(itur_wheel: Path, atlas_gaps: Grid) -> Grid:
    """At 5': a constant; height, height above the surroundings and relief (km); slopes; the sea; the Solar Atlas.

    Factors bring the terms to a like size, since the kriging gives all their coefficients one prior.
    """
    europe = empty_grid(*EUROPE, 1 / 12)
    metres = itu_map(itur_wheel, "1511/v2_topo")[::-1]
    latitude, longitude = (np.linspace(-edge, edge, n) for edge, n in zip((90.125, 180.125), metres.shape, strict=True))
    height = Grid(latitude, longitude, metres[..., None]).at(europe.nodes)[..., 0].clip(0) / 1000
    sea = Grid(latitude, longitude, (metres == 0)[..., None].astype(np.float32)).at(europe.nodes)[..., 0]
    relief = np.sqrt((europe.blurred(height**2, 8) - europe.blurred(height, 8) ** 2).clip(0))
    gap, direct = np.moveaxis(atlas_gaps.at(europe.nodes), -1, 0)
    return europe.holding(
        np.ones_like(height),
        height,
        height - europe.blurred(height, 25),
        relief,
        np.sqrt(height),
        np.sqrt(relief),
        *(slope for km in (6, 20) for slope in np.gradient(3 * km * europe.blurred(height, km), *europe.cell_km)),
        *(europe.blurred(sea, km) for km in (6, 12, 30)),
        *(5 * term for term in (gap, gap - europe.blurred(gap, 30), direct, direct - europe.blurred(direct, 30))),
    )


def alpine_terms(folder: Path, europe: Grid) -> Grid:
    """For Italy and the Alps, at 1': height above the 5' map's (km), the horizon, and the relief that it replaces."""
    with np.load(folder / "weather" / "elevation_italy_alps.npz") as globe:
        fine = Grid(globe["lat"], globe["lon"], globe["metres"][..., None].astype(np.float32) / 1000)
    sine = _horizon_sines(fine)
    terms = fine.holding(fine.values, 5 * sine.mean(axis=0), 20 * (sine**2).mean(axis=0)).values
    rows, columns = (size // 2 for size in terms.shape[:2])
    grid = Grid(
        fine.latitude.reshape(rows, 2).mean(axis=1),
        fine.longitude.reshape(columns, 2).mean(axis=1),
        terms.reshape(rows, 2, columns, 2, -1).mean(axis=(1, 3)),
    )
    height, relief = np.moveaxis(europe.holding(europe.values[..., [HEIGHT, RELIEF]]).at(grid.nodes), -1, 0)
    return grid.holding(grid.values[..., 0] - height, grid.values[..., 1:], relief)


def _horizon_sines(ground: Grid) -> np.ndarray:
    """The sine of the horizon's elevation from each node, in nine directions from east through south to west."""
    height, reach = ground.values[..., 0], max(_HORIZON_STEPS) * 2
    padded, (rows, columns) = np.pad(height, reach, mode="edge"), height.shape
    slopes = np.zeros((9, rows, columns), np.float32)
    for slope, azimuth in zip(slopes, np.radians(np.linspace(90, 270, 9)), strict=True):
        for km in _HORIZON_STEPS:
            cells = np.round(km * np.array([np.cos(azimuth), np.sin(azimuth)]) / ground.cell_km).astype(int)
            row, column = reach + cells
            rise = padded[row : row + rows, column : column + columns] - height
            np.maximum(slope, rise / np.float32(np.hypot(*cells * ground.cell_km)), out=slope)
    return slopes / np.hypot(1, slopes)
