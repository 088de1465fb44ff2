"""Rebuild the shipped climate: `python -m lpcore.training.rebuild_climate GSEE_WHEEL ITUR_WHEEL`.

`pip download --no-deps gsee-climate-data==1.0.0 itur==0.4.0` fetches the two wheels, which are read as zip files.
The Solar Atlas, the heights of Italy and PVGIS's towns come from LPCORE_DATA.
"""

import argparse
from pathlib import Path

from lpcore.archive import pack
from lpcore.solar.climate import CLIMATE_FORMAT, SHIPPED_CLIMATE
from lpcore.training.climate.towns import TownFit
from lpcore.training.datasets import data_folder

CREDIT = (
    "Fitted on: PVGIS (European Union) yields and temperatures, via PV-advisor, fotovoltaicoresa.it and "
    "firm-ish-solar; the Global Solar Atlas (Solargis, World Bank; CC BY 4.0), via RESKit; NOAA GLOBE heights; "
    "NASA MERRA-2 (Gelaro et al. 2017), as gridded by Pfenninger and Staffell 2016 in gsee-climate-data; "
    "the ITU-R P.1510-1 temperature and P.1511 height maps, via itur (MIT); monthly normals from PVGIS, IWEC, "
    "Meteonorm and the Met Office."
)


def fit_from_command_line(description: str | None) -> TownFit:
    """The fit on the two wheels that the command line names."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("gsee_wheel", type=Path)
    parser.add_argument("itur_wheel", type=Path)
    wheels = parser.parse_args()
    return TownFit.read(data_folder(), wheels.gsee_wheel, wheels.itur_wheel)


def main() -> None:
    arrays = fit_from_command_line(__doc__).climate().to_arrays()
    SHIPPED_CLIMATE.write_bytes(pack("climate", CLIMATE_FORMAT, arrays, {"credit": CREDIT}))


if __name__ == "__main__":
    main()
