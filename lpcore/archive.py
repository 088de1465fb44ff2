"""Model and study files: plain arrays and a JSON header in one zip (NumPy's .npz). Loading one never runs code."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from lpcore.errors import InputError

Arrays = dict[str, np.ndarray]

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
        raise InputError(f"this is not an lpcore {kind} file, or it is damaged", file) from error


def unpack(
    content: bytes, kind: str, version: int, file: str, max_bytes: int = MAX_UNPACKED_BYTES
) -> tuple[Arrays, dict[str, Any]]:
    """The arrays and the `about` of a file of this kind. One newer than `version` is refused."""
    with refusing_damage(kind, file), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > max_bytes:
            raise InputError(f"it unpacks to over {max_bytes // 10**6} MB: too large for a {kind}", file)
        header = json.loads(archive.read(_HEADER))
        if header["kind"] != kind:
            raise InputError(f"this is a {header['kind']} file, not a {kind} file", file)
        if header["version"] > version:
            raise InputError(f"a newer lpcore wrote this {kind} (format {header['version']}): update lpcore", file)
        names = [name for name in archive.namelist() if name != _HEADER]
        return {name.removesuffix(".npy"): _read_array(archive.read(name)) for name in names}, dict(header["about"])


def _read_array(content: bytes) -> np.ndarray:
    stream = io.BytesIO(content)
    np.lib.format.read_magic(stream)
    shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    if math.prod(shape) * max(dtype.itemsize, 1) > len(content):
        raise ValueError("an array claims more values than it holds")
    return np.load(io.BytesIO(content), allow_pickle=False)
