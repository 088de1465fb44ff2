"""A photovoltaic plant, simulated with pvlib."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from lpcore.community.site import Site
from lpcore.errors import InputError, require_range
from lpcore.solar.sun import diffuse_part, on_plane, sun_during
from lpcore.solar.weather import Weather, air_temperature
from lpcore.words import Message

_USUAL_WIND_M_S = 2.0
# Faiman's heat loss, W/m²K and W·s/m³K, as PVGIS has it for free-standing crystalline panels (Koehl et al. 2011).
_HEAT_LOSS = (26.9, 6.2)
OWNERS = {"community": Message("The community"), "member": Message("A member"), "investor": Message("An investor")}


@dataclass(frozen=True)
class Plant:
    """Angles are degrees, and azimuth 180 is south. `dc_ac_ratio` is kWp over the inverter's kW.

    `losses_percent` covers cables, inverter, dirt and shade; heat and reflection are simulated.
    `member` puts the plant behind that member's meter. If it is `existing`, their bills are already net of it.

    The rest bears on money alone. `owner` is one of `OWNERS`, and `owner_name` names that member or investor: see
    `owned_by` for the defaults. `started` is the first day of running, as `YYYY-MM-DD`. A plant that is not `eligible`
    earns no premium, whatever its date. `past_grant_percent` is the grant that an existing plant had. `roof_kwp` is
    the most that fits. The loan is a share of what the plant costs after any grant. `supply_point` is that of a plant
    with its own connection.
    """

    kwp: float
    tilt: float = 30.0
    azimuth: float = 180.0
    losses_percent: float = 14.0
    dc_ac_ratio: float = 1.15
    name: str = Message("Plant")
    member: str | None = None
    existing: bool = False
    owner: str | None = None
    owner_name: str | None = None
    started: str | None = None
    eligible: bool = True
    past_grant_percent: float = 0.0
    roof_kwp: float | None = None
    loan_percent: float = 0.0
    loan_rate_percent: float = 5.0
    loan_years: int = 10
    supply_point: str | None = None

    def __post_init__(self) -> None:
        require_range(Message("plant size"), self.kwp, 0, 1e7, " kWp")
        require_range(Message("tilt"), self.tilt, 0, 90, "°")
        require_range(Message("azimuth (180 is south)"), self.azimuth, 0, 360, "°")
        require_range(Message("losses"), self.losses_percent, 0, 99, "%")
        require_range(Message("the ratio of panels to inverter"), self.dc_ac_ratio, 0.5, 3)
        require_range(Message("the grant that the plant had"), self.past_grant_percent, 0, 100, "%")
        require_range(Message("the roof limit"), self.roof_kwp or 0, 0, 1e7, " kWp")
        require_range(Message("the loan"), self.loan_percent, 0, 100, "%")
        require_range(Message("the loan's interest"), self.loan_rate_percent, 0, 50, "%")
        if self.loan_years not in range(1, 51):
            raise InputError(Message("a loan must last a whole number of years, from 1 to 50"))
        if self.owner not in (None, *OWNERS):
            raise InputError(Message("the owner must be one of {choices}", choices=", ".join(OWNERS)))
        if self.owner == "member" and not (self.owner_name or self.member):
            raise InputError(Message("name the member who owns {plant}", plant=self.name))
        if self.started is not None:
            try:
                object.__setattr__(self, "started", date.fromisoformat(str(self.started)).isoformat())
            except ValueError:
                cause = Message("write a start date as 2024-06-30, not {text}", text=repr(self.started))
                raise InputError(cause) from None

    @property
    def owned_by(self) -> tuple[str, str]:
        """One of `OWNERS`, and the owner's name if any. By default it is the community, or an existing plant's host."""
        kind = self.owner or ("member" if self.existing and self.member else "community")
        names = {"member": self.owner_name or self.member, "investor": self.owner_name}
        return kind, names.get(kind) or ""


def unit_plant(plant: Plant) -> Plant:
    """One kWp of the plant's design, and nothing else of it. Plants that differ only in the rest yield alike."""
    return Plant(1.0, plant.tilt, plant.azimuth, plant.losses_percent, plant.dc_ac_ratio, "")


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
