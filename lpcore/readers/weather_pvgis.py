"""Fetch a typical year from PVGIS, the European Commission's solar database."""

import contextlib
import os
from dataclasses import replace

import requests

from lpcore.community.site import Site
from lpcore.errors import InputError
from lpcore.readers.source import Source
from lpcore.readers.weather import read_weather
from lpcore.solar.weather import Weather

PVGIS_URL = "https://re.jrc.ec.europa.eu/api/v5_3/"
PVGIS_SOURCE = "PVGIS typical year"
_BUSY = {
    429: "PVGIS is getting too many requests. Wait a minute and try again.",
    529: "PVGIS is overloaded. Try again later.",
}


def fetch_pvgis(site: Site, timeout_seconds: float = 60.0) -> Weather:
    """The site's typical year. Only the coordinates are sent, to LPCORE_PVGIS_URL if that is set.

    pvlib's client is not used, as it drops the status that tells a busy service from a place without data.
    """
    url = (os.environ.get("LPCORE_PVGIS_URL") or PVGIS_URL).rstrip("/")
    query = {"lat": f"{site.latitude:.3f}", "lon": f"{site.longitude:.3f}", "outputformat": "json"}
    try:
        reply = requests.get(f"{url}/tmy", query, timeout=timeout_seconds)
    except requests.Timeout:
        raise InputError("PVGIS did not answer in time. Try again later.") from None
    except requests.RequestException:
        raise InputError("PVGIS cannot be reached. Check the internet connection, or upload a weather file.") from None
    if reply.status_code == 400:
        reason = "it may be at sea or outside the area covered"
        with contextlib.suppress(ValueError, LookupError, TypeError):
            reason = str(reply.json()["message"])[:200].rstrip(".")
        raise InputError(f"PVGIS has no weather for this place: {reason}.")
    if not reply.ok:
        raise InputError(_BUSY.get(reply.status_code, f"PVGIS failed with error {reply.status_code}. Try again later."))
    with contextlib.suppress(InputError):
        weather = read_weather(Source(PVGIS_SOURCE, reply.content))
        if weather.frame["ghi"].count() > 8700:
            return replace(weather, location=(site.latitude, site.longitude))
    raise InputError("PVGIS answered, but not with a year of weather. Try again later, or upload a weather file.")
