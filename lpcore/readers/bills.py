"""Read bills in whatever layout they were typed. docs/inputs.md lists what is accepted."""

from collections.abc import Mapping
from pathlib import Path

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.tariffs import Tariff, get_tariff
from lpcore.errors import InputError, Problem
from lpcore.readers.billing.assembly import bills_from_grids
from lpcore.readers.billing.files import OpenFiles
from lpcore.readers.billing.options import Options
from lpcore.readers.grids import read_grids
from lpcore.readers.source import Files, as_sources


def read_bills(
    files: Files, tariff: str | Path | Tariff | None = None, *, year: int | None = None, decimal: str | None = None,
    date_order: str | None = None, unit: str | None = None, figures: str | None = None, covers: str | None = None,
    columns: Mapping[str, str] | None = None, site: Site | None = None,
) -> Bills:  # fmt: skip
    """Read one or many files of bills. Left out, the tariff is inferred from the band names.

    The keywords settle what a file leaves open, and a `Question` names the one that is needed: the `year` in which
    bills without one start; `decimal` (`point`, `comma`); `date_order` (`dmy`, `mdy`); the `unit` of figures that
    state none (`Wh`, `kWh`, `MWh`); whether `figures` are `energy` or `registers`; and what a bill labelled with every
    second or third month `covers` (`month`, `until-next`, `since-last`). `columns` gives headings a role or a band.
    `site` picks the seasons by which longer bills are split, which otherwise follow the tariff's country.
    """
    chosen = get_tariff(tariff) if tariff else None
    options = Options(chosen, year, decimal, date_order, unit, figures, covers, dict(columns or {}), site)
    return bills_from_grids(open_files(files), options)


def open_files(files: Files) -> OpenFiles:
    """Each file's grids, or the faults of all that cannot be opened."""
    opened: OpenFiles = []
    faults: list[Problem] = []
    for source in as_sources(files):
        try:
            opened.append((source.name, read_grids(source)))
        except InputError as error:
            faults += error.problems
    if faults:
        raise InputError(faults)
    return opened
