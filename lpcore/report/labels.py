"""Names cut to fit a chart's axis."""

from collections.abc import Iterable

from lpcore.words import say


def short_names(names: Iterable[object], most: int) -> list[str]:
    """Each name in `most` characters, cut in the middle. Names that would then read alike are left whole."""
    whole = [say(name) for name in names]
    head = (most - 1) // 2
    cut = [name if len(name) <= most else f"{name[:head]}…{name[head + 1 - most :]}" for name in whole]
    return [short if cut.count(short) == 1 else name for short, name in zip(cut, whole, strict=True)]
