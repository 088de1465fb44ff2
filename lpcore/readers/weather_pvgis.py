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
from lpcore.words import Message

PVGIS_URL = "https://re.jrc.ec.europa.eu/api/v5_3/"
PVGIS_SOURCE = Message("PVGIS typical year")
_LEAST_HOURS = 8700
_BUSY = {
    429: Message("PVGIS is getting too many requests. Wait a minute and try again."),
    529: Message("PVGIS is overloaded. Try again later."),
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
        raise InputError(Message("PVGIS did not answer in time. Try again later.")) from None
    except requests.RequestException:
        cause = Message("PVGIS cannot be reached. Check the internet connection, or upload a weather file.")
        raise InputError(cause) from None
    if reply.status_code == 400:
        cause = Message("PVGIS has no weather for this place: it may be at sea or outside the area covered.")
        with contextlib.suppress(ValueError, LookupError, TypeError):
            reason = str(reply.json()["message"])[:200].rstrip(".")
            cause = Message("PVGIS has no weather for this place: {reason}.", reason=reason)
        raise InputError(cause)
    if not reply.ok:
        failed = Message("PVGIS failed with error {status}. Try again later.", status=reply.status_code)
        raise InputError(_BUSY.get(reply.status_code, failed))
    with contextlib.suppress(InputError):
        weather = read_weather(Source(PVGIS_SOURCE, reply.content))
        if weather.frame["ghi"].count() > _LEAST_HOURS:
            return replace(weather, location=(site.latitude, site.longitude))
    cause = Message("PVGIS answered, but not with a year of weather. Try again later, or upload a weather file.")
    raise InputError(cause)
