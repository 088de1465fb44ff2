"""Names for the members of files that name none."""

import re
from collections import Counter, defaultdict
from pathlib import PurePath

import numpy as np

from lpcore.errors import Problem
from lpcore.readers.cells import quoted
from lpcore.readers.dates import month_number
from lpcore.readers.series.sheet import Sheet
from lpcore.words import Message


def sheet_names(sheets: list[Sheet], notes: list[Problem]) -> list[str]:
    """For each sheet, its own or its file's name, or that of a series such as rossi_01, rossi_02."""
    stems = [PurePath((sheet.workbook or sheet.grid_name).replace("/", " ")).stem for sheet in sheets]
    several = Counter(stem for sheet, stem in zip(sheets, stems, strict=True) if sheet.workbook)
    names = [sheet.title if several[stem] > 1 else stem for sheet, stem in zip(sheets, stems, strict=True)]
    series = defaultdict(list)
    for position, sheet in enumerate(sheets):
        if "" in sheet.members and len(sheet.members[""].start):
            series[_undated(names[position]) or _undated(stems[position]) or "meter"].append(position)
    for shared, positions in series.items():
        if len(positions) > 1 and _follow_one_another([sheets[at].members[""].start for at in positions]):
            count, member = len(positions), quoted(shared)
            cause = Message(
                "{count} files or sheets follow one another: read as one member, {member}", count=count, member=member
            )
            notes.append(Problem(cause))
            for position in positions:
                names[position] = shared
        else:
            own = [names[position] for position in positions]
            for count, position in enumerate(positions):
                if earlier := own[:count].count(own[count]):
                    names[position] += f" ({earlier + 1})"
    # A lone heading is a name, unless other members' files have it too.
    headed = defaultdict(set)
    for sheet, name in zip(sheets, names, strict=True):
        headed[sheet.heading].add(name)
    return [
        sheet.heading if sheet.heading and len(headed[sheet.heading]) == 1 else name
        for sheet, name in zip(sheets, names, strict=True)
    ]


def _follow_one_another(times: list[np.ndarray]) -> bool:
    """Whether each series overlaps the one before it by less than half its own length."""
    first, last = np.array(sorted((starts.min(), starts.max()) for starts in times)).T
    return bool((last[:-1] - first[1:] < (last - first)[1:] / 2).all())


def _undated(name: str) -> str:
    """A file's name without numbers of up to eight digits and months."""
    pieces = re.findall(r"[^\W\d_]+|\d+", name)
    months = [piece for position, piece in enumerate(pieces) if month_number(piece) and (position or len(piece) != 4)]
    return " ".join(piece for piece in pieces if piece not in months and not re.fullmatch(r"\d{1,8}", piece))
