"""Opening the input in its own encoding, and an output file that appears only when complete."""

import codecs
import contextlib
import io
import os
import shutil
import stat
import sys
import uuid
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TextIO

from projections._cli.file_formats import refuse_binary_format, refuse_other_format

MAX_LINE_LENGTH = 20_000_000
"""In characters. It leaves room for a large geometry in a cell."""
_READ_SIZE = 2**14
_BYTES_TO_FIND_ENCODING = 256
_BYTES_TO_FIND_FORMAT = 2048
_BLOCK_LINES = 10_000
_BLOCK_CHARACTERS = 2**21
_BYTE_ORDER_MARKS = {
    # The little-endian mark of UTF-32 starts with that of UTF-16, so it must be tried first.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_REFUSED_OUTPUT_SUFFIXES = (
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers", ".docx", ".pdf"),
    *(".shp", ".dbf", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gpx", ".gml", ".dxf"),
    *(".parquet", ".feather", ".nc", ".h5", ".npy", ".npz", ".sqlite", ".las", ".laz"),
    *(".zip", ".gz", ".bz2", ".xz", ".zst", ".7z"),
)
_KEEP_BYTES = "surrogateescape"
"""No file says which code page it is in, so bytes that are not UTF-8 pass through unchanged."""


def _detect_encoding(first_bytes: bytes) -> str:
    """Return the encoding that a file's first bytes suggest."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if first_bytes.startswith(mark):
            return encoding
    # In UTF-16, every other byte of a digit or a Latin letter is zero.
    even_zeros, odd_zeros = first_bytes[::2].count(0), first_bytes[1::2].count(0)
    if abs(odd_zeros - even_zeros) > len(first_bytes) / 8:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return "utf-8"


@contextlib.contextmanager
def open_input(
    path: str | None, encoding: str | None, *, holds_points: bool = True
) -> Iterator[TextIO]:
    """Open a file as text, or standard input for None or "-". An encoding of None is detected.

    A file that `holds_points` is refused if it is in a format such as JSON.
    """
    is_stdin = path in (None, "-")
    with open(sys.stdin.fileno() if is_stdin else str(path), "rb", closefd=not is_stdin) as binary:
        first_bytes = binary.peek()[:_BYTES_TO_FIND_FORMAT]
        refuse_binary_format(first_bytes)
        detected = _detect_encoding(first_bytes[:_BYTES_TO_FIND_ENCODING])
        errors = "strict"
        try:
            if encoding is None:
                encoding = detected
                if detected.startswith("utf-8"):
                    errors = _KEEP_BYTES
            elif codecs.lookup(encoding).name == "utf-8" and detected == "utf-8-sig":
                encoding = detected  # This skips the byte-order mark.
            text = io.TextIOWrapper(binary, encoding, errors, newline="")
        except LookupError:
            raise ValueError(f"--encoding {encoding} is not a known encoding of text") from None
        try:
            if holds_points:
                refuse_other_format(first_bytes.decode(encoding, "replace"))
            yield text
        except UnicodeError as error:
            raise ValueError(f"the input is not in the encoding {encoding}: {error}") from None


class LineReader:
    """Reads lines one at a time or in blocks, and refuses any longer than `MAX_LINE_LENGTH`."""

    def __init__(self, source: TextIO) -> None:
        self._source = source
        self._put_back = deque[str]()
        self.interactive = source.isatty()
        self.line_count = 0
        """How many lines have been read. A caller of `read_block` must add that block's lines."""

    def _read_rest_of_line(self, already_read: int = 0) -> str:
        rest = self._source.readline(MAX_LINE_LENGTH + 1 - already_read)
        if already_read + len(rest) > MAX_LINE_LENGTH:
            raise ValueError(
                f"the input has a line over the limit of {MAX_LINE_LENGTH:,} characters"
            )
        return rest

    def _read_line(self) -> str:
        if self._put_back:
            return self._put_back.popleft()
        return self._read_rest_of_line()

    def _read_some_lines(self) -> str:
        """Return one or more whole lines, or "" at the end."""
        if self._put_back:
            return self._put_back.popleft()
        text = self._source.read(_READ_SIZE)
        if not text:
            return ""
        last_line_start = max(text.rfind("\n"), text.rfind("\r")) + 1
        return text + self._read_rest_of_line(already_read=len(text) - last_line_start)

    def __iter__(self) -> "LineReader":
        return self

    def __next__(self) -> str:
        line = self._read_line()
        if not line:
            raise StopIteration
        self.line_count += 1
        return line

    @property
    def waiting_line_count(self) -> int:
        """How many lines have been put back, and so can be read without waiting."""
        return len(self._put_back)

    def put_back(self, lines: Sequence[str]) -> None:
        """Return the latest lines to the reader, so that they are read again."""
        self._put_back.extendleft(reversed(lines))
        self.line_count -= len(lines)

    def read_block(self) -> str:
        """Return a batch of whole lines, or "" at the end. At a terminal, a batch is one line."""
        if self.interactive:
            return self._read_line()
        pieces = []
        lines = characters = 0
        while lines < _BLOCK_LINES and characters < _BLOCK_CHARACTERS:
            piece = self._read_some_lines()
            if not piece:
                break
            pieces.append(piece)
            lines += piece.count("\n") or piece.count("\r")
            characters += len(piece)
        return "".join(pieces)


def file_status(file: TextIO | Path) -> os.stat_result | None:
    """Return the status of a path or a stream, or None if no file stands behind it."""
    try:
        return file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
    except OSError:
        return None


@contextlib.contextmanager
def _write_then_rename(target: Path, encoding: str) -> Iterator[TextIO]:
    """Write to a temporary file beside the target, which replaces the target if all goes well."""
    temporary = target.with_name(f".auxproj-{uuid.uuid4().hex}.part")
    try:
        with open(temporary, "x", encoding=encoding, errors=_KEEP_BYTES, newline="") as output:
            if file_status(target):
                shutil.copymode(target, temporary)
            yield output
            output.flush()
            os.fsync(output.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextlib.contextmanager
def open_output(path: str | None, source: TextIO) -> Iterator[TextIO]:
    """Open a file for UTF-8, or standard output for None or "-". It must not be `source`."""
    target = None if path in (None, "-") else Path(str(path))
    if target and target.suffix.lower() in _REFUSED_OUTPUT_SUFFIXES:
        raise ValueError(f"cannot write {path}: the output is plain text, so name it .csv or .txt")
    existing, source_status = file_status(target or sys.stdout), file_status(source)
    is_regular_file = existing is None or stat.S_ISREG(existing.st_mode)
    if is_regular_file and existing and source_status and os.path.samestat(existing, source_status):
        raise ValueError("the output would overwrite the input: give it another name")

    if target is None or not is_regular_file:  # A stream, pipe or device is written directly.
        with open(
            target or sys.stdout.fileno(),
            "w",
            encoding="utf-8",
            errors=_KEEP_BYTES,
            newline="",
            closefd=target is not None,
        ) as output:
            yield output
        return

    target = target.resolve()
    if not target.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {target.parent}")
    # A spreadsheet that wrote a byte-order mark needs one to recognize Unicode again.
    encoding = "utf-8-sig" if source.encoding in _BYTE_ORDER_MARKS.values() else "utf-8"
    with _write_then_rename(target, encoding) as output:
        yield output
