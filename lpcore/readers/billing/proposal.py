"""What each column was taken for, as a question that the user confirms or changes."""

import re
from dataclasses import replace

from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.readers.billing.fields import Field
from lpcore.readers.billing.options import ROLES, Options
from lpcore.readers.cells import Grid
from lpcore.readers.mapping import Item, MappingQuestion
from lpcore.words import Message

_MOST_LABELS, _MOST_IN_FLAG = 6, 4


class ColumnsQuestion(MappingQuestion):
    """The answer is `columns`: roles by the items' keys, for the guesses and whatever else is to change."""

    def __init__(self, question: str, body: Grid, fields: list[Field], options: Options) -> None:
        tariffs = [options.tariff] if options.tariff else built_in_tariffs().values()
        bands = [*(column for tariff in tariffs for column in tariff.columns), *(f.meaning.band for f in fields)]
        titles = ROLES | {band: Message("Energy: {band}", band=band) for band in bands if band}
        titles[TOTAL] = Message("Energy: all hours")
        of_rows = ("energy", "ignore", *(band for band in titles if band not in ROLES))
        items = []
        for at, field in enumerate(fields):
            energy = "member_use" if field.member else field.meaning.band or "energy"
            role = field.guess or (energy if field.role == "energy" else field.role)
            items.append(Item(field.key, at, role, tuple(titles), sure=not field.guess))
            if (field.labels or field.guess == "member" or (field.chosen and role == "member")) and len(
                field.sample
            ) <= _MOST_LABELS:
                for label in field.sample:
                    items.append(
                        Item(f"{field.key}>{label}", at, field.choice(label) or "energy", of_rows, True, label)
                    )
        body = replace(body, columns=tuple(field.cells for field in fields))
        super().__init__(question, [" ".join(field.levels) for field in fields], body, items, titles)
        self.choices = {}

    def flag(self, option: str) -> str:
        guesses = [f"{item.key}={item.role}" for item in self.items if not item.sure] or ["HEADING=ROLE"]
        return " ".join('--column "{}"'.format(re.sub(r'["$`\\!]', " ", guess)) for guess in guesses[:_MOST_IN_FLAG])
