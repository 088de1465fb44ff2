"""A user's file, held in memory."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.words import Message


@dataclass(frozen=True)
class Source:
    """A file's name, for messages, and its bytes."""

    name: str
    content: bytes


Files = str | Path | Source | Iterable[str | Path | Source]


def as_sources(files: Files) -> list[Source]:
    """One or many paths or sources, as sources. Where two paths have one name, names include the folder."""
    given = [files] if isinstance(files, str | Path | Source) else list(files)
    paths = {Path(file).absolute() for file in given if not isinstance(file, Source)}
    with_folder = len({path.name for path in paths}) < len(paths)
    return [_as_source(file, with_folder) for file in given]


def _as_source(file: str | Path | Source, with_folder: bool) -> Source:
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
