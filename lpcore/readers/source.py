"""A user's file, held in memory."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.dates import month_number
from lpcore.readers.zips import is_zip, unzipped
from lpcore.words import Message

PRINTED = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff")


@dataclass(frozen=True)
class Source:
    """A file's name, for messages, and its bytes. `notes` tells what was left out of the zip that it came in."""

    name: str
    content: bytes
    notes: tuple[Problem, ...] = ()


Files = str | Path | Source | Iterable[str | Path | Source]


def as_sources(files: Files) -> list[Source]:
    """One or many files, as sources. A zip gives those in it. Where two have one name, names include the folder."""
    given = [files] if isinstance(files, str | Path | Source) else list(files)
    paths = {Path(file).absolute() for file in given if not isinstance(file, Source)}
    with_folder = len({path.name for path in paths}) < len(paths)
    sources = [opened(file, with_folder) for file in given]
    zips = [source for source in sources if is_zip(source.content)]
    return [source for source in sources if source not in zips] + (_unzipped(zips) if zips else [])


def one_source(files: Files) -> Source:
    """For a reader of a single file, which may come in a zip."""
    if len(sources := as_sources(files)) != 1:
        names = [source.name for source in sources]
        raise InputError(Message("one file is needed here, and there are several: {files:5}", files=names))
    return sources[0]


def opened(file: str | Path | Source, with_folder: bool = False) -> Source:
    """The file as it is, even if it is a zip."""
    if isinstance(file, Source):
        limits.require_within(len(file.content) / 1e6, limits.FILE_MB, "MB", file.name)
        return file
    path = Path(file).absolute()
    name = f"{path.parent.name}/{path.name}" if with_folder else path.name
    try:
        limits.require_within(path.stat().st_size / 1e6, limits.FILE_MB, "MB", name)
        return Source(name, path.read_bytes())
    except OSError as error:
        raise InputError(Message("cannot be opened: {reason}", reason=error.strerror), str(file)) from None


def _unzipped(zips: list[Source]) -> list[Source]:
    """PDFs and pictures beside the tables are left out, with a note on the first table."""
    sizes: list[int] = []
    files = [file for source in zips for file in unzipped(source.name, source.content, sizes)]
    paths, contents = zip(*[file for file in files if not file[1].startswith(PRINTED)] or files, strict=True)
    # A file's name can name its member. So it keeps just the folders that tell rossi/may.csv from neri/june.csv.
    depths = range(1, max(len(path.parts) for path in paths) + 1)
    by_depth = [["/".join(path.parts[-depth:]) for path in paths] for depth in depths]
    names = max(by_depth, key=lambda names: (len(set(map(_undated, names))), len(set(names))))
    sources = list(map(Source, names, contents))
    if len(sources) < len(files):
        others = [path.name for path, content in files if content.startswith(PRINTED)]
        cause = Message("PDFs and pictures in the zip cannot be read, and were left out: {files:10}", files=others)
        sources[0] = replace(sources[0], notes=(Problem(cause),))
    return sources


def _undated(name: str) -> tuple[str, ...]:
    return tuple(word for word in re.findall(r"[^\W\d_]+|/", name) if not month_number(word))
