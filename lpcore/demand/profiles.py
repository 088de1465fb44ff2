"""Standard load profiles by category, kind of member and country."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lpcore.archive import Arrays, unpack
from lpcore.community.members import BUSINESS, HOUSEHOLD, kinds
from lpcore.resources import DATA_DIR

SHIPPED_PROFILES = DATA_DIR / "profiles.npz"
PROFILES_KIND, PROFILES_VERSION = "profile set", 1
TRADE = "trade"
SETTLED_COUNTRIES = ("ES",)
"""Their profiles are fitted on the whole country's settled load. They hold there, and say nothing of others."""
POWER_CLASS_LIMITS_KW = (1.5, 3.0, 4.5, 6.0)
"""Upper limits of ARERA's contracted-power classes. The last class has none."""


def power_class(contracted_kw: np.ndarray) -> np.ndarray:
    """ARERA's class, 0 to 4, of each contracted power, and -1 where it is NaN."""
    return np.where(np.isnan(contracted_kw), -1, np.searchsorted(POWER_CLASS_LIMITS_KW, contracted_kw))


@dataclass(frozen=True, eq=False)
class Profiles:
    """Typical days for January to December, each shaped (12, 72) with a mean near 1.

    Keys are `category/COUNTRY`, or a bare `category` for the fallback, which has northern seasons.
    `region/NAME` and `power/CLASS` are factors on the Italian household profile. `trade/NAME` is a French sector,
    one of BDEW's trades or the measured buildings of one kind, and `kinds.csv` says which a kind of member follows.
    """

    arrays: Arrays

    def key(self, category: str, country: str) -> str:
        """The key of the closest profile."""
        return next(
            key for key in (f"{category}/{country}", category, f"{BUSINESS}/{country}", BUSINESS) if key in self.arrays
        )

    def trades(self, kind: str | None) -> list[np.ndarray]:
        """The profiles of the trades that a kind of member follows, as far as this set holds them."""
        return [self.arrays[key] for key in _trade_keys(kind) if key in self.arrays]

    def get(
        self,
        category: str,
        country: str,
        southern: bool = False,
        region: str | None = None,
        power: int = -1,
        kind: str | None = None,
    ) -> np.ndarray:
        """The closest profile, (12, 72). `power` is a `power_class`. `southern` shifts a fallback by six months.

        A `kind` has the days of its trades and the monthly levels of its category, unless the country has a profile
        of that very kind.
        """
        key = self.key(category, country)
        profile = self.arrays[key].astype(float)
        if key == f"{HOUSEHOLD}/IT":
            profile = profile * self.arrays.get(f"region/{region}", 1.0) * self.arrays.get(f"power/{power}", 1.0)
        if southern and "/" not in key:
            profile = np.roll(profile, 6, axis=0)
        if key != f"{kind}/{country}" and (trades := self.trades(kind)):
            days = np.mean([trade / trade.mean(axis=1, keepdims=True) for trade in trades], axis=0)
            profile = np.roll(days, 6 * southern, axis=0) * profile.mean(axis=1, keepdims=True)
        return profile


@cache
def _trade_keys(kind: str | None) -> tuple[str, ...]:
    return tuple(f"{TRADE}/{name}" for name in kinds()["trades"].fillna("").get(kind, "").split())


@cache
def shipped_profiles() -> Profiles:
    """The profiles that come with lpcore."""
    return Profiles(unpack(SHIPPED_PROFILES.read_bytes(), PROFILES_KIND, PROFILES_VERSION, SHIPPED_PROFILES.name)[0])
