"""Regular grids of latitude and longitude, and the rounding of a fitted field into a shipped layer."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from lpcore.solar.climate import Layer

KM_PER_DEGREE = 111.2


@dataclass(frozen=True, eq=False)
class Grid:
    """`values` shaped (latitude, longitude, channel), at evenly rising degrees north and east."""

    latitude: np.ndarray
    longitude: np.ndarray
    values: np.ndarray

    def holding(self, *channels: np.ndarray) -> "Grid":
        """The same nodes with other values."""
        return Grid(self.latitude, self.longitude, np.dstack(channels))

    @property
    def nodes(self) -> np.ndarray:
        """Each node's latitude and longitude, along the last axis."""
        return np.stack(np.meshgrid(self.latitude, self.longitude, indexing="ij"), axis=-1)

    @property
    def cell_km(self) -> np.ndarray:
        """A cell's height and width, at the middle latitude."""
        side = KM_PER_DEGREE * (self.latitude[1] - self.latitude[0])
        return side * np.array([1, np.cos(np.radians(self.latitude.mean()))])

    def at(self, places: np.ndarray) -> np.ndarray:
        """The channels at places (latitude and longitude along the last axis): bilinear, and zero beyond the grid."""
        axes = (self.latitude, self.longitude)
        index = [np.interp(places[..., n], axis, np.arange(len(axis)), -9, -9) for n, axis in enumerate(axes)]
        channels = np.moveaxis(self.values, -1, 0)
        return np.stack([ndimage.map_coordinates(channel, index, np.float32, order=1) for channel in channels], -1)

    def blurred(self, field: np.ndarray, km: float) -> np.ndarray:
        """A field on these nodes, smoothed with a Gaussian of this standard deviation."""
        return ndimage.gaussian_filter(field.astype(np.float32), km / self.cell_km, mode="nearest")

    def layer(self, step: float, rank: int | None = None) -> Layer:
        """Rounded to about `step`. With `rank`, only that many principal components of the channels are kept."""
        basis = np.eye(self.values.shape[-1])
        if rank:
            flat = self.values.reshape(-1, len(basis))[::7].astype(float)
            basis = np.linalg.eigh(flat.T @ flat)[1].T[::-1][:rank] * len(basis) ** 0.5
        counts = np.round(self.values @ (np.linalg.pinv(basis) / step).astype(np.float32))
        bounds = np.array([*self.latitude[[0, -1]], *self.longitude[[0, -1]]])
        return Layer(counts.astype(np.int8 if np.abs(counts).max() < 128 else np.int16), basis * step, bounds)


def empty_grid(south: float, north: float, west: float, east: float, step: float) -> Grid:
    """Nodes every `step` degrees, without channels."""
    latitude, longitude = (np.linspace(a, b, round((b - a) / step) + 1) for a, b in ((south, north), (west, east)))
    return Grid(latitude, longitude, np.zeros((len(latitude), len(longitude), 0)))


def filled(field: np.ndarray, sampling: tuple[float, ...] | None = None) -> np.ndarray:
    """Each NaN takes the nearest value there is."""
    nearest = ndimage.distance_transform_edt(np.isnan(field), sampling, return_distances=False, return_indices=True)
    return field[tuple(nearest)]
