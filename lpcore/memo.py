"""Remember recent results, so that only what changed is computed again."""

import threading
from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, is_dataclass
from functools import wraps
from typing import ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd

P = ParamSpec("P")
T = TypeVar("T")


@dataclass
class _Entry:
    """`tables` is `_table_bytes` of the key and the value, once that is computed."""

    key: Hashable
    value: object = None
    tables: dict[int, int] | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


class Memo:
    """A bounded store for one user, safe across threads. Tables in a key count by identity and settings by value.

    It keeps `per_stage` results of each stage. While they exceed `megabytes` in all, it drops the least recently
    used, down to the latest of each stage.
    """

    def __init__(self, per_stage: int = 4, megabytes: float = 400) -> None:
        self.per_stage, self.megabytes = per_stage, megabytes
        self._entries: OrderedDict[tuple[str, Hashable], _Entry] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, stage: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The stage's result for `key`, computed unless it is remembered or another thread is already at it."""
        with self._lock:
            entry = self._entries.setdefault((stage, key), _Entry(key))
            self._entries.move_to_end((stage, key))
        with entry.lock:
            if entry.tables is None:
                try:
                    entry.value = compute()
                    entry.tables = _table_bytes((entry.key, entry.value))
                finally:
                    self._trim(stage, entry)
            return cast(T, entry.value)

    def _trim(self, stage: str, newest: _Entry) -> None:
        with self._lock:
            if newest.tables is None:
                self._entries.pop((stage, newest.key), None)
            done = {name: entry.tables for name, entry in self._entries.items() if entry.tables is not None}
            counts = Counter(name[0] for name in done)
            for name in list(done):
                count = counts[name[0]]
                if count > self.per_stage or (count > 1 and _megabytes(done.values()) > self.megabytes):
                    del done[name], self._entries[name]
                    counts[name[0]] -= 1


_in_use: ContextVar[Memo | None] = ContextVar("memo", default=None)


@contextmanager
def remembering(memo: Memo) -> Iterator[None]:
    """Inside the block, and on this thread alone, `remembered` functions use `memo`."""
    token = _in_use.set(memo)
    try:
        yield
    finally:
        _in_use.reset(token)


def remembered(step: Callable[P, T]) -> Callable[P, T]:
    """A function of its arguments alone, which is not computed again for the same ones while `remembering`."""

    @wraps(step)
    def recalled(*args: P.args, **kwargs: P.kwargs) -> T:
        if (memo := _in_use.get()) is None:
            return step(*args, **kwargs)
        return memo.get(f"{step.__module__}.{step.__name__}", (args, *kwargs.items()), lambda: step(*args, **kwargs))

    return recalled


def _megabytes(tables: Iterable[dict[int, int]]) -> float:
    """A table that several results share counts once."""
    return sum({table: size for sizes in tables for table, size in sizes.items()}.values()) / 1e6


def _table_bytes(root: object) -> dict[int, int]:
    """The rough size, by id, of every array and table that `root` holds through dataclasses and containers."""
    sizes, seen, waiting = {}, set(), [root]
    while waiting:
        item = waiting.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            sizes[id(item)] = item.nbytes
        elif isinstance(item, pd.DataFrame | pd.Series):
            sizes[id(item)] = 8 * item.size
        elif isinstance(item, tuple | list):
            waiting += item
        elif isinstance(item, dict):
            waiting += item.values()
        elif is_dataclass(item):
            waiting += getattr(item, "__dict__", {}).values()
    return sizes
