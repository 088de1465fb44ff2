"""What a user can say about their bills where the files do not."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lpcore.community.site import Site
from lpcore.community.tariffs import Tariff
from lpcore.errors import require_range
from lpcore.readers.dates import DATE_ORDERS
from lpcore.readers.numbers import DECIMALS
from lpcore.readers.questions import require_choice
from lpcore.words import Message

CHOICES: dict[str, Mapping[str, str]] = {
    "decimal": DECIMALS,
    "date_order": DATE_ORDERS,
    "unit": {"Wh": "Wh", "kWh": "kWh", "MWh": "MWh"},
    "figures": {
        "energy": Message("The energy used in each period"),
        "registers": Message("Meter registers, which keep counting up"),
    },
    "covers": {
        "month": Message("That month alone: the months between are missing"),
        "until-next": Message("That month and those up to the next bill"),
        "since-last": Message("That month and those since the last bill"),
    },
}
ROLES: dict[str, str] = {
    "member": Message("Member"),
    "id": Message("Supply point or code"),
    "month": Message("Month or period"),
    "year": Message("Year"),
    "start": Message("First day"),
    "end": Message("Last day"),
    "category": Message("Kind of member"),
    "status": Message("Status"),
    "region": Message("Region"),
    "contracted_kw": Message("Contracted power"),
    "estimated": Message("Marked as estimated"),
    "tariff": Message("Member's tariff"),
    "band": Message("Name of the band"),
    "energy": Message("Energy"),
    "member_use": Message("Use by the member in the heading"),
    "ignore": Message("Not used"),
}
"""What a column can be, besides the energy of a named band."""


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_bills`. `member_tariffs` are those of members whose bills were read before."""

    tariff: Tariff | None = None
    year: int | None = None
    decimal: str | None = None
    date_order: str | None = None
    unit: str | None = None
    figures: str | None = None
    covers: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    site: Site | None = None
    member_tariffs: Mapping[str, Tariff] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.year is not None:
            require_range(Message("the year"), self.year, 1970, 2099)
        for option, choices in CHOICES.items():
            require_choice(option, getattr(self, option), choices)

    @property
    def bands(self) -> tuple[str, ...]:
        """The chosen tariffs' column names, which count as band words too."""
        tariffs = dict.fromkeys(filter(None, (self.tariff, *self.member_tariffs.values())))
        return tuple(column for tariff in tariffs for column in tariff.columns)
