"""Utilities' exports whose headings alone do not say what their columns hold."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.headers import Headed


def with_enedis_legend(table: Headed, lexicon: Lexicon) -> Headed:
    """Enedis's daily registers, named after the legend at their foot: "HC | Heures Creuses | EAS F1".

    `EAS F1` to `F10` are the supplier's bands and not Italy's, `EAS D1` to `D4` the same energy in the distributor's,
    and `EAS T` their total.
    """
    names, grid = [name.upper() for name in table.names], table.grid
    if "EAS F1" not in names:
        return table
    undated = np.flatnonzero(grid.columns[0].map(lambda text: not text[:1].isdigit(), bool)[table.start :])
    end = table.start + int(undated[0]) if len(undated) else len(grid)
    legend = {
        code.upper(): lexicon(name).band for row in range(end, len(grid)) for name, code in pairwise(grid.row(row))
    }
    used = [name for at, name in enumerate(names) if name.startswith("EAS F") and grid.columns[at][table.start]]
    bands = {name: legend[name] for name in used} if used and all(map(legend.get, used)) else {"EAS T": "total"}
    kept = [at for at, name in enumerate(names) if at == 0 or name in bands]
    header = ["Date", *(f"Index {bands[names[at]]} (Wh)" for at in kept[1:])]
    grid = replace(grid, columns=tuple(grid.columns[at] for at in kept)).take(slice(end))
    return replace(table, header=[header], grid=grid)
