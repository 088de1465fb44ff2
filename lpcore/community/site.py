"""Where the community is."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from lpcore.errors import InputError, require_range
from lpcore.words import Message


@dataclass(frozen=True)
class Site:
    """Degrees north and east, IANA time zone and two-letter ISO country. `region` is Italian, where known.

    `subdivision` sets the regional holidays: an ISO 3166-2 code without the country, such as `CT` for Catalonia.
    """

    latitude: float
    longitude: float
    timezone: str
    country: str
    name: str = ""
    region: str | None = None
    subdivision: str | None = None

    def __post_init__(self) -> None:
        require_range(Message("latitude"), self.latitude, -90, 90, "°")
        require_range(Message("longitude"), self.longitude, -180, 180, "°")
        require_timezone(self.timezone)
        if not (len(self.country) == 2 and self.country.isalpha()):
            raise InputError(
                Message("the country must be a two-letter code such as IT, not {country}", country=repr(self.country))
            )
        object.__setattr__(self, "country", self.country.upper().replace("UK", "GB"))


def require_timezone(name: str) -> None:
    """Refuse a name that is not an IANA time zone."""
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(Message("unknown time zone {name}: use a name such as Europe/Rome", name=repr(name))) from None
