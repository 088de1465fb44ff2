"""The shipped model on Italian users that it was never fitted on: `python -m benchmarks.italy`."""

import numpy as np
import pandas as pd

from benchmarks.cases import even_spread
from benchmarks.italian_set import SITE, ItalianSet
from benchmarks.tables import markdown, write_block
from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.demand.load import Load
from lpcore.demand.model import METHOD_TITLES
from lpcore.demand.reconstruct import reconstruct
from lpcore.sharing.metrics import nmae


def summed_error(users: ItalianSet, load: Load, sector: str) -> float:
    """NMAE of a sector's typical days, summed over users by month and weighted by day counts."""
    rows = (users.table["sector"] == sector).to_numpy()
    month = np.eye(12)[users.table["month"][rows] - 1].T
    hours = month @ users.hours[rows] / month.sum(axis=1, keepdims=True)
    return nmae(month @ users.typical_kw[rows], month @ users.typical_days_of(load)[rows], hours)


def main() -> None:
    users = ItalianSet.load()
    loads = {title: reconstruct(users.bills(), SITE, method) for method, title in METHOD_TITLES.items()}
    loads["Even spread, no model"] = even_spread(loads[METHOD_TITLES["slp"]])
    rows = [(title, *(summed_error(users, load, s) for s in (HOUSEHOLD, BUSINESS))) for title, load in loads.items()]
    write_block("italy", markdown(pd.DataFrame(rows, columns=["Method", "31 homes", "83 others"])))


if __name__ == "__main__":
    main()
