"""Model and study files: plain arrays and a JSON header in one zip (NumPy's .npz). Loading one never runs code."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from lpcore.errors import InputError
from lpcore.words import Message

Arrays = dict[str, np.ndarray]
Migration = Callable[[Arrays, dict[str, Any]], tuple[Arrays, dict[str, Any]]]
"""Turns the arrays and the `about` of one format into those of the next."""

MAX_UNPACKED_BYTES = 200_000_000
_HEADER = "header.json"


def nest(prefix: str, arrays: Mapping[str, np.ndarray]) -> Arrays:
    """Put arrays under `prefix/`."""
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def under(prefix: str, arrays: Mapping[str, np.ndarray]) -> Arrays:
    """Take back what `nest` put under `prefix/`."""
    return {name[len(prefix) + 1 :]: array for name, array in arrays.items() if name.startswith(f"{prefix}/")}


def branches(arrays: Mapping[str, np.ndarray]) -> dict[str, Arrays]:
    """`under` for every first-level prefix."""
    return {prefix: under(prefix, arrays) for prefix in dict.fromkeys(name.split("/")[0] for name in arrays)}


def pack(kind: str, version: int, arrays: Mapping[str, np.ndarray], about: Mapping[str, Any] | None = None) -> bytes:
    """Write a file. The same content always gives the same bytes."""
    entries = {_HEADER: json.dumps({"kind": kind, "version": version, "about": about or {}}, indent=1).encode()}
    for name, array in arrays.items():
        stream = io.BytesIO()
        np.save(stream, array, allow_pickle=False)
        entries[f"{name}.npy"] = stream.getvalue()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


@contextmanager
def refusing_damage(kind: str, file: str) -> Iterator[None]:
    """Turn whatever goes wrong while unpacking and rebuilding into a plain refusal."""
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile, zlib.error, OSError, EOFError, LookupError, ValueError, TypeError, AttributeError,
        RuntimeError, ArithmeticError,
    ) as error:  # fmt: skip
        raise InputError(_damaged(kind), file) from error


def _damaged(kind: str) -> Message:
    return {
        "model": Message("this is not an lpcore model file, or it is damaged"),
        "study": Message("this is not an lpcore study file, or it is damaged"),
    }.get(kind, Message("this is not an lpcore {kind} file, or it is damaged", kind=kind))


def _other_kind(found: str, kind: str) -> Message:
    return {
        ("study", "model"): Message("this is a study file, not a model file"),
        ("model", "study"): Message("this is a model file, not a study file"),
    }.get((found, kind), Message("this is a {found} file, not a {kind} file", found=found, kind=kind))


def unpack(
    content: bytes,
    kind: str,
    version: int,
    file: str,
    max_bytes: int = MAX_UNPACKED_BYTES,
    migrations: Mapping[int, Migration] | None = None,
) -> tuple[Arrays, dict[str, Any]]:
    """The arrays and the `about` of a file of this kind, in format `version`. A newer file is refused.

    `migrations[n]` turns format n into n + 1, and an older file goes through each in turn. A format that the next
    one only added to needs none. `file` is the name for errors, and `max_bytes` limits the unpacked size.
    """
    with refusing_damage(kind, file), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > max_bytes:
            raise InputError(Message("it unpacks to over {mb} MB: too large to open", mb=max_bytes // 10**6), file)
        header = json.loads(archive.read(_HEADER))
        if header["kind"] != kind:
            raise InputError(_other_kind(header["kind"], kind), file)
        written = header["version"]
        if written > version:
            cause = Message("a newer lpcore wrote this file (format {number}): update lpcore", number=written)
            raise InputError(cause, file)
        names = [name for name in archive.namelist() if name != _HEADER]
        arrays = {name.removesuffix(".npy"): _read_array(archive.read(name)) for name in names}
        about = dict(header["about"])
        for older, migrate in sorted((migrations or {}).items()):
            if written <= older < version:
                arrays, about = migrate(arrays, about)
        return arrays, about


def _read_array(content: bytes) -> np.ndarray:
    stream = io.BytesIO(content)
    np.lib.format.read_magic(stream)
    shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    if math.prod(shape) * max(dtype.itemsize, 1) > len(content):
        raise ValueError("an array claims more values than it holds")
    return np.load(io.BytesIO(content), allow_pickle=False)
