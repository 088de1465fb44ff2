"""What a user can say about a file of readings."""

from dataclasses import dataclass

from lpcore.community.site import require_timezone
from lpcore.readers.dates import DATE_ORDERS
from lpcore.readers.numbers import DECIMALS
from lpcore.readers.questions import Question, require_choices

CHOICES = {
    "unit": {
        "kwh": "kWh in each interval",
        "wh": "Wh in each interval",
        "mwh": "MWh in each interval",
        "kw": "Mean power in kW",
        "w": "Mean power in W",
        "mw": "Mean power in MW",
    },
    "stamps": {"start": "Times mark the start of each interval", "end": "Times mark the end of each interval"},
    "clock": {"local": "The local clock, with summer time", "standard": "Local winter time all year", "utc": "UTC"},
    "values": {"interval": "Each value is for its own interval", "cumulative": "Values are a running total"},
    "repeats": {"first": "Keep the first", "last": "Keep the last", "gap": "Leave those hours out"},
    "negatives": {"zero": "Energy fed in: count it as no use", "gap": "Faults: leave those hours out"},
    "decimal": DECIMALS,
    "date_order": DATE_ORDERS,
}


@dataclass(frozen=True)
class Options:
    """Each is None, to be worked out from the file, or one of its `CHOICES`.

    `column` is the header of the values to read, and `member` names the member of files that name none.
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
    member: str | None = None

    def __post_init__(self) -> None:
        if self.timezone is not None:
            require_timezone(self.timezone)
        require_choices(self, CHOICES)


def ask(question: str, option: str, file: str, row: int | None = None) -> Question:
    """The question that one of `CHOICES` settles."""
    return Question(question, option, CHOICES[option], file, row and int(row))
