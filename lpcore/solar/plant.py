"""A photovoltaic plant, simulated with pvlib."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lpcore.community.site import Site
from lpcore.errors import require_range
from lpcore.solar.sun import diffuse_part, on_plane, sun_during
from lpcore.solar.weather import Weather, air_temperature
from lpcore.words import Message

_USUAL_WIND_M_S = 2.0
# Faiman's heat loss, W/m²K and W·s/m³K, as PVGIS has it for free-standing crystalline panels (Koehl et al. 2011).
_HEAT_LOSS = (26.9, 6.2)


@dataclass(frozen=True)
class Plant:
    """Angles are degrees, and azimuth 180 is south. `dc_ac_ratio` is kWp over the inverter's kW.

    `losses_percent` covers cables, inverter, dirt and shade; heat and reflection are simulated.
    `member` puts the plant behind that member's meter. If it is `existing`, their bills are already net of it.
    """

    kwp: float
    tilt: float = 30.0
    azimuth: float = 180.0
    losses_percent: float = 14.0
    dc_ac_ratio: float = 1.15
    name: str = Message("Plant")
    member: str | None = None
    existing: bool = False

    def __post_init__(self) -> None:
        require_range(Message("plant size"), self.kwp, 0, 1e7, " kWp")
        require_range(Message("tilt"), self.tilt, 0, 90, "°")
        require_range(Message("azimuth (180 is south)"), self.azimuth, 0, 360, "°")
        require_range(Message("losses"), self.losses_percent, 0, 99, "%")
        require_range(Message("the ratio of panels to inverter"), self.dc_ac_ratio, 0.5, 3)


def unit_plant(plant: Plant) -> Plant:
    """One kWp of the plant's design, and nothing else of it. Plants that differ only in the rest yield alike."""
    return replace(plant, kwp=1.0, name="", member=None, existing=False)


def yield_per_kwp(plant: Plant, site: Site, weather: Weather) -> np.ndarray:
    """Production in kWh per kWp for each hour of weather that `weather_on` returned."""
    return _simulator(site, weather)(plant)


def yield_from_plane(
    plant: Plant,
    direct: np.ndarray,
    sky: np.ndarray,
    ground: np.ndarray,
    incidence: np.ndarray,
    temp_air: np.ndarray,
    wind_speed: np.ndarray,
) -> np.ndarray:
    """kW per kWp from the irradiance on the panels (W/m²), the sun's angle to them (degrees), °C and m/s.

    Reflection follows Martin and Ruiz (2001), cell temperature Faiman (2008) and efficiency Huld et al. (2011).
    """
    from pvlib import iam, pvarray, temperature

    diffuse = iam.martin_ruiz_diffuse(plant.tilt)
    through_sky, through_ground = (diffuse["sky"], diffuse["ground"]) if isinstance(diffuse, dict) else diffuse
    absorbed = direct * iam.martin_ruiz(incidence) + sky * through_sky + ground * through_ground
    cell = temperature.faiman(direct + sky + ground, temp_air, wind_speed, *_HEAT_LOSS)
    power = pvarray.huld(np.maximum(absorbed, 1e-9), cell, 1.0, cell_type="csi")
    return np.clip(power * (1 - plant.losses_percent / 100), 0, 1 / plant.dc_ac_ratio)


def best_angles(plant: Plant, site: Site, weather: Weather) -> Plant:
    """The plant at the tilt and azimuth that produce most in this weather, to the nearest 1° and 5°."""
    simulate = _simulator(site, weather)

    def best(candidates: list[Plant]) -> Plant:
        return max(candidates, key=lambda candidate: simulate(candidate).sum())

    facing = equator_azimuth(site)
    plant = best([replace(plant, tilt=float(tilt), azimuth=facing) for tilt in range(0, 75, 5)])
    # The estimate's mornings and afternoons differ only by chance.
    if weather.kind != "estimate":
        plant = best([replace(plant, azimuth=(facing + turn) % 360) for turn in sorted(range(-45, 50, 5), key=abs)])
    return best([replace(plant, tilt=abs(plant.tilt + change)) for change in range(-4, 5)])


def equator_azimuth(site: Site) -> float:
    """The azimuth that faces the equator."""
    return 180.0 if site.latitude >= 0 else 0.0


def _simulator(site: Site, weather: Weather) -> Callable[[Plant], np.ndarray]:
    """Work out once what does not depend on the plant."""
    from pvlib import irradiance

    frame = weather.frame.reindex(columns=["ghi", "dni", "dhi", "wind_speed"])
    ghi, dni, dhi, wind_speed = frame.to_numpy(dtype=float).T
    sun = sun_during(frame.index, site.latitude, site.longitude)
    # Diffuse light that is not given follows from ghi = dhi + dni cos(zenith), or else from a decomposition model.
    for stand_in in (ghi - dni * sun.height, diffuse_part(ghi, sun)):
        dhi = np.where(np.isnan(dhi), stand_in, dhi)
    dhi, wind_speed = dhi.clip(0, ghi), np.nan_to_num(wind_speed, nan=_USUAL_WIND_M_S)
    temp_air = air_temperature(weather.frame, site)

    def simulate(plant: Plant) -> np.ndarray:
        direct, sky, ground = on_plane(ghi, dhi, sun, plant.tilt, plant.azimuth)
        incidence = irradiance.aoi(plant.tilt, plant.azimuth, sun.zenith, sun.azimuth)
        return yield_from_plane(plant, direct, sky, ground, incidence, temp_air, wind_speed)

    return simulate
