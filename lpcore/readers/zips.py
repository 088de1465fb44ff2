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


class Unpacker:
    """Unpacks zips, which together stay within the limits on size and count."""

    def __init__(self) -> None:
        self._bytes = self._files = 0

    def files(self, name: str, content: bytes, depth: int = 1) -> Iterator[tuple[PurePosixPath, bytes]]:
        """Each file's path and bytes, in order of path. A zip counts as a folder, without its ending."""
        limits.require_within(depth, limits.ZIP_DEPTH, "zips in zips", name)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [(path, entry) for entry in archive.infolist() if not _LITTER.search(path := _path(entry))]
            self._files += len(entries)
            self._bytes += sum(entry.file_size for _, entry in entries)
            limits.require_within(self._files, limits.ZIPPED_FILES, "files", name)
            limits.require_within(self._bytes / 1e6, limits.FILE_MB, "MB unpacked", name)
            if not entries:
                raise InputError(Message("the zip holds no files"), name)
            folder = PurePosixPath(re.sub(r"(?i)\.zip$", "", PurePosixPath(name).name))
            for path, entry in sorted(entries, key=lambda pair: pair[0]):
                inner = _read(archive, entry, f"{name}/{path}")
                if is_zip(inner):
                    for below, found in self.files(f"{name}/{path}", inner, depth + 1):
                        yield folder / PurePosixPath(path).parent / below, found
                else:
                    yield folder / path, inner


def _path(entry: zipfile.ZipInfo) -> str:
    """Where a name is not marked as UTF-8, macOS still writes that, and Windows its DOS code page."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeEncodeError):
            written = name.encode("cp437")
            name = written.decode("cp850")
            with suppress(UnicodeDecodeError):
                name = written.decode()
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
