"""Where the community is."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from lpcore.errors import InputError, require_range


@dataclass(frozen=True)
class Site:
    """Degrees north and east, IANA time zone and two-letter ISO country. `region` is Italian, where known."""

    latitude: float
    longitude: float
    timezone: str
    country: str
    name: str = ""
    region: str | None = None

    def __post_init__(self) -> None:
        require_range("latitude", self.latitude, -90, 90, "°")
        require_range("longitude", self.longitude, -180, 180, "°")
        require_timezone(self.timezone)
        if not (len(self.country) == 2 and self.country.isalpha()):
            raise InputError(f"the country must be a two-letter code such as IT, not {self.country!r}")
        object.__setattr__(self, "country", self.country.upper().replace("UK", "GB"))


def require_timezone(name: str) -> None:
    """Refuse a name that is not an IANA time zone."""
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"unknown time zone {name!r}: use a name such as Europe/Rome") from None
