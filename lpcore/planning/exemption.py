"""Who is not a business, where a scheme asks. A grant does not cut their premium, and they may get its reserve."""

import pandas as pd

from lpcore.community.members import HOUSEHOLD
from lpcore.planning.plan import Plan
from lpcore.words import Message


def exempt_by_status(register: pd.DataFrame) -> pd.Series:
    """By member, whether their `status` is other than business."""
    return register["status"] != "business"


def is_exempt(register: pd.DataFrame, plan: Plan) -> pd.Series:
    """By member, whether they are exempt. `register` has their `category` and `status`.

    Status decides, and the plan's marks add to it. Households are among a plan's categories by default, which marks
    nobody: a home with the status of a business is one. A plan that leaves them out names all who are exempt.
    """
    categories = set(plan.exempt_categories)
    marked = register["category"].isin(categories - {HOUSEHOLD}) | register.index.isin(plan.exempt_members)
    return marked | exempt_by_status(register) if HOUSEHOLD in categories else marked


def overruled(register: pd.DataFrame, plan: Plan) -> list[str]:
    """Sentences that name the members for whom the plan's marks say the opposite of their status."""
    exempt, by_status = is_exempt(register, plan), exempt_by_status(register)
    notes: list[str] = []
    if names := register.index[exempt & ~by_status].tolist():
        notes.append(
            Message(
                "This study counts these members as private people, although their status is business: {names:20}.",
                names=names,
            )
        )
    if names := register.index[by_status & ~exempt].tolist():
        notes.append(
            Message(
                "This study counts these members as businesses, although their status is another: {names:20}.",
                names=names,
            )
        )
    return notes
