"""What a user can say about a file of readings."""

from collections.abc import Mapping
from dataclasses import dataclass

from lpcore.community.site import require_timezone
from lpcore.readers.dates import DATE_ORDERS
from lpcore.readers.numbers import DECIMALS
from lpcore.readers.questions import Question, require_choice
from lpcore.words import Message

CHOICES: dict[str, Mapping[str, str]] = {
    "unit": {
        **{unit.lower(): Message("{unit} in each interval", unit=unit) for unit in ("kWh", "Wh", "MWh")},
        **{unit.lower(): Message("Mean power in {unit}", unit=unit) for unit in ("kW", "W", "MW")},
    },
    "stamps": {
        "start": Message("Times mark the start of each interval"),
        "end": Message("Times mark the end of each interval"),
    },
    "clock": {
        "local": Message("The local clock, with summer time"),
        "standard": Message("Local winter time all year"),
        "utc": "UTC",
    },
    "values": {
        "interval": Message("Each value is for its own interval"),
        "cumulative": Message("Values are a running total"),
    },
    "repeats": {
        "first": Message("Keep the first"),
        "last": Message("Keep the last"),
        "gap": Message("Leave those hours out"),
    },
    "negatives": {
        "zero": Message("Energy that flows the other way: count it as zero"),
        "gap": Message("Faults: leave those hours out"),
        "flip": Message("They are the energy wanted: count the positive ones as zero"),
    },
    "decimal": DECIMALS,
    "date_order": DATE_ORDERS,
}


@dataclass(frozen=True)
class Options:
    """Each is None, to be worked out from the file, or one of its `CHOICES`.

    `column` is the header of the values to read, and `member` names the member of files that name none.
    `columns` gives roles, as `lpcore.readers.mapping` describes, and `zone` chooses among prices.
    """

    timezone: str | None = None
    unit: str | None = None
    stamps: str | None = None
    clock: str | None = None
    values: str | None = None
    repeats: str | None = None
    negatives: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    column: str | None = None
    columns: str | None = None
    member: str | None = None
    zone: str | None = None

    def __post_init__(self) -> None:
        if self.timezone is not None:
            require_timezone(self.timezone)
        for option, choices in CHOICES.items():
            require_choice(option, getattr(self, option), choices)


def ask(question: str, option: str, file: str, row: int) -> Question:
    """The question that one of `CHOICES` settles."""
    return Question(question, option, CHOICES.get(option, {}), file, int(row))
