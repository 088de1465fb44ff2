"""A place for readings that come without one: from their time zone, or from the UTC offsets in their file."""

import re
from functools import cache
from importlib.resources import files

import pandas as pd

from lpcore.community.site import Site, require_timezone
from lpcore.readers.source import Source

_STAMP = re.compile(rb"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)")
_LIKELIEST = ("Europe/Rome", "Europe/London", "Europe/Athens", "Australia/Sydney", "America/New_York")
_SAMPLES = 200


@cache
def _zone_sites() -> dict[str, Site]:
    """Each time zone's main city, from the IANA database."""
    sites = {}
    for line in (files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8").splitlines():
        if found := re.match(r"(\w\w)\t([+-]\d\d)\d+([+-]\d{3})\d+\t(\S+)", line):
            sites[found[4]] = Site(float(found[2]), float(found[3]), found[4], found[1])
    return sites


def site_of_timezone(timezone: str) -> Site:
    """The zone's main city, to the degree. A zone without one, such as UTC, is put at 50° north in no country."""
    require_timezone(timezone)
    hours = pd.Timestamp("2025-01-15", tz=timezone).utcoffset() / pd.Timedelta(hours=1)
    # The sun crosses 15° of longitude in an hour.
    return _zone_sites().get(timezone) or Site(50.0, min(15 * hours, 180), timezone, "ZZ")


def timezone_of_offsets(source: Source) -> str | None:
    """A zone whose clock gives the offsets of the file's ISO times, or None if it has no such times."""
    starts = range(0, len(source.content), len(source.content) // _SAMPLES + 1)
    found = [_STAMP.search(source.content, start, start + 20_000) for start in starts]
    stamps = pd.Series([match[0].decode() for match in found if match], dtype="str")
    valid = pd.to_datetime(stamps, format="ISO8601", utc=True, errors="coerce").notna()
    times = [pd.Timestamp(stamp) for stamp in stamps[valid]]
    for zone in (*_LIKELIEST, "UTC", *_zone_sites()) if times else ():
        if all(time.tz_convert(zone).utcoffset() == time.utcoffset() for time in times):
            return zone
    return None
