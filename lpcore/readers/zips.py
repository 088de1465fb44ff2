"""The files in a zip, unpacked in memory."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.words import Message

_LITTER = re.compile(r"(?i)(^|/)(__MACOSX/|\.[^./]|~\$|(thumbs\.db|desktop\.ini|icon\r)$)|/$")
_DOCUMENT_PART = re.compile(r"\[Content_Types\]\.xml|xl/workbook\.\w+|mimetype|content\.xml|Index/Document\.iwa")
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


def is_zip(content: bytes) -> bool:
    """Whether the bytes are a zip of files. An xlsx or ods workbook is a zip too, and is not meant."""
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with suppress(zipfile.BadZipFile, ValueError, NotImplementedError), zipfile.ZipFile(io.BytesIO(content)) as zip:
            return not any(map(_DOCUMENT_PART.fullmatch, zip.namelist()))
    return False


def unzipped(name: str, content: bytes, sizes: list[int], depth: int = 1) -> Iterator[tuple[PurePosixPath, bytes]]:
    """Each file's path and bytes, in which a zip counts as a folder. `sizes` gathers those of all zips, in bytes."""
    limits.require_within(depth, limits.ZIP_DEPTH, Message("zips in zips"), name, Message("Unpack the outer ones."))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = [(path, entry) for entry in archive.infolist() if not _LITTER.search(path := _path(entry))]
        sizes += [entry.file_size for _, entry in entries]
        limits.require_within(len(sizes), limits.ZIPPED_FILES, Message("files"), name)
        limits.require_within(sum(sizes) / 1e6, limits.FILE_MB, Message("MB unpacked"), name)
        if not entries:
            raise InputError(Message("the zip holds no files"), name)
        folder = PurePosixPath(re.sub(r"(?i)\.zip$", "", PurePosixPath(name).name))
        for path, entry in sorted(entries, key=lambda pair: pair[0]):
            inner = _read(archive, entry, f"{name}/{path}")
            for below, found in unzipped(f"{name}/{path}", inner, sizes, depth + 1) if is_zip(inner) else [("", inner)]:
                yield (folder / path).parent / below if below else folder / path, found


def _path(entry: zipfile.ZipInfo) -> str:
    """Where a name is not marked as UTF-8, macOS still writes that, and Windows its DOS code page."""
    name = entry.filename
    for encoding in () if entry.flag_bits & _UTF8_NAME else ("cp850", "utf-8"):
        with suppress(UnicodeError):
            name = entry.filename.encode("cp437").decode(encoding)
    return unicodedata.normalize("NFC", name).replace("\\", "/").lstrip("/")


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    """No more than the size that the zip states. Python holds only stored and deflated files to that."""
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(Message("the zip has a password: unpack it, and give the files themselves"), name)
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(Message("packed in an unusual way: unpack the zip, and give the files themselves"), name)
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError):
        raise InputError(Message("the zip is damaged here: download or pack it again"), name) from None
