"""Small tables whose columns are known by their headings, as `data/words.toml` lists them."""

from collections.abc import Iterable, Iterator
from functools import partial

from lpcore.readers.cells import Grid
from lpcore.readers.headers import Headed, Word, find_header, find_list
from lpcore.readers.words import columns_named


def named_tables(grids: Iterable[Grid], kind: str, labels: tuple[str, ...], figures: bool = True) -> Iterator[Headed]:
    """Each sheet's table of this kind. With `figures`, the columns that are no `labels` hold them."""
    vocabulary = partial(_word, kind, labels)
    for grid in grids:
        if (table := find_header(grid, vocabulary) if figures else find_list(grid, vocabulary, 20)) and table.header:
            yield table


def _word(kind: str, labels: tuple[str, ...], text: str) -> Word:
    found = columns_named([text], kind)
    return Word.KNOWN | (Word.QUANTITY if found.keys() - labels else Word.LABEL) if found else Word(0)
