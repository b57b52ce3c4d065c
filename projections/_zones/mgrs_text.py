"""The text of MGRS references: writing it from its parts, and splitting it into them.

Both work on many references at once, as a table of character codes. To be split, references are
grouped by their *pattern*, such as "00A AA 000 000", which shows only where the digits, the letters
and the spaces are. The grammar is then applied once to each pattern.
"""

import re
import string
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from auxcore._runtime import is_instance_of
from projections._zones.utm_ups import NO_ZONE, UPS_ZONE

MAX_DIGITS = 11
"""So many digits in each of the easting and the northing give a square of a micrometre."""
_MAX_LENGTH = 64
"""A text that is longer, even with single spaces, is no reference."""
_PREFIX_LENGTH = 5
"""Two digits of the zone, and three letters."""

_GRAMMAR = re.compile(
    r" *+(?P<zone>[0-9]{0,2}) *+(?P<band>[A-Z]) *+(?P<column>[A-Z]) *+(?P<row>[A-Z])"
    r" *+(?P<first>[0-9]*+) *+(?P<second>[0-9]*+) *+"
)
_SPACES = bytes(code for code in range(128) if chr(code).isspace())
_TO_PATTERN = bytes.maketrans(
    string.digits.encode() + string.ascii_letters.encode() + _SPACES,
    b"0" * 10 + b"A" * 52 + b" " * len(_SPACES),
)
_LOWER_CASE_BIT = ord("a") - ord("A")


class Parts(NamedTuple):
    """The parts of some references. The last axis of each array runs over the references."""

    zone: NDArray[np.integer[Any]]
    """`UPS_ZONE` where there is no number, and `NO_ZONE` for anything that is not a reference."""
    letters: NDArray[np.uint8]
    """The codes of the three capital letters."""
    offsets: NDArray[np.int64]
    """The digits of the easting and those of the northing, as two whole numbers."""
    digits: Any
    """How many digits each offset has. For writing it is one number, and else an array."""


# Writing.


def text_dtype(digits: int) -> np.dtype[np.str_]:
    """Return the type of an array that holds references with so many digits."""
    return np.dtype(f"U{_PREFIX_LENGTH + 2 * digits}")


def _write_number(codes: NDArray[np.uint8], numbers: Any) -> None:
    """Write whole numbers with leading zeros. `codes` has a row for each decimal place."""
    numbers = numbers.astype(np.min_scalar_type(10 ** len(codes)))  # Narrow integers divide faster.
    for place in reversed(codes):
        tens = numbers // 10
        place[:] = numbers - 10 * tens + ord("0")
        numbers = tens


def join_parts(parts: Parts, out: NDArray[np.str_]) -> None:
    """Write references without spaces into an array of `text_dtype`. A bad point is left empty."""
    digits = parts.digits
    codes = np.empty((_PREFIX_LENGTH + 2 * digits, len(parts.zone)), np.uint8)
    zone, letters, easting, northing = np.split(codes, [2, _PREFIX_LENGTH, _PREFIX_LENGTH + digits])
    _write_number(zone, parts.zone)
    letters[:] = parts.letters
    _write_number(easting, parts.offsets[0])
    _write_number(northing, parts.offsets[1])

    # NumPy pads a short string with the code 0. A polar reference has no number, so it moves left.
    in_ups = np.flatnonzero(parts.zone == UPS_ZONE)
    codes[:-2, in_ups] = codes[2:, in_ups]
    codes[-2:, in_ups] = 0
    codes[:, np.flatnonzero(parts.zone == NO_ZONE)] = 0
    out.view(np.uint32).reshape(len(out), -1)[:] = codes.T


# Reading.


def as_text(item: Any) -> str:
    """Return one item of an array as a string. A missing value gives an empty one."""
    if isinstance(item, str):
        return str.__str__(item)  # This also makes a plain string of a subclass.
    if isinstance(item, bytes):
        return item.decode("latin-1")
    is_nan = isinstance(item, float | np.floating) and np.isnan(item)
    is_pandas_na = is_instance_of(item, "pandas.api.typing", "NAType", "NaTType")
    if item is None or is_nan or is_pandas_na:
        return ""
    raise TypeError(f"MGRS references must be strings or bytes, not {item!r}")


def _tidied(text: str) -> str:
    """Return a text in ASCII with single spaces, or "?" if it cannot be a reference."""
    text = " ".join(text.split())
    return text if text.isascii() and len(text) <= _MAX_LENGTH and "\0" not in text else "?"


def _codes_of_list(texts: list[Any]) -> NDArray[np.uint8]:
    """Return the ASCII codes of texts, with a row for each, which is padded with the code 0."""
    try:
        joined = "\0".join(texts)
    except TypeError:  # Some item is not a string.
        return _codes_of_list(list(map(as_text, texts)))
    codes = np.frombuffer(joined.encode("ascii", "replace") + bytes(_MAX_LENGTH), np.uint8)
    stops = np.flatnonzero(codes[: len(joined) + 1] == 0)
    starts = np.r_[0, stops[:-1] + 1]
    lengths = stops - starts
    width = max(lengths.max(), 1)
    contains_nul = len(stops) > len(texts)
    if contains_nul or width > _MAX_LENGTH or not joined.isascii():
        return _codes_of_list(list(map(_tidied, texts)))
    rows: NDArray[np.uint8] = sliding_window_view(codes, width)[starts]
    short = np.flatnonzero(lengths < width)
    rows[short] = np.where(np.arange(width) < lengths[short, None], rows[short], 0)
    return rows


def _ascii_codes(items: NDArray[Any]) -> NDArray[np.uint8]:
    """Do as `_codes_of_list` does, for a flat array. NumPy's own strings are such rows already."""
    if items.dtype.kind in "US" and items.dtype.isnative:
        code_type = np.uint32 if items.dtype.kind == "U" else np.uint8
        codes = items.view(code_type).reshape(len(items), -1)
        if 0 < codes.shape[1] <= _MAX_LENGTH and codes.max() < 128:
            return codes.astype(np.uint8, copy=False)
    return _codes_of_list(items.tolist())


def _patterns_of(codes: NDArray[np.uint8]) -> NDArray[np.bytes_]:
    return np.frombuffer(codes.tobytes().translate(_TO_PATTERN), f"S{codes.shape[1]}")


def _rows_unlike(patterns: NDArray[np.bytes_], model: bytes) -> dict[bytes, list[int]]:
    """Return the rows that have each pattern other than the model."""
    # Comparing all the bytes as numbers is several times as fast as comparing NumPy's strings.
    width = patterns.itemsize
    models = np.frombuffer(model.ljust(width, b"\0") * len(patterns), np.uint8)
    is_unlike = np.zeros(len(patterns), np.bool_)
    is_unlike[np.flatnonzero(patterns.view(np.uint8) != models) // width] = True
    rows = np.flatnonzero(is_unlike)
    groups = defaultdict(list)
    for row, pattern in zip(rows.tolist(), patterns[rows].tolist(), strict=True):
        groups[pattern].append(row)
    return groups


class _Layout(NamedTuple):
    """The positions of the parts within a reference."""

    zone: slice
    letters: list[int]
    easting: slice
    northing: slice


def _layout_of(pattern: str) -> _Layout:
    """Return the layout of a pattern, or raise a `ValueError` that says what is wrong with it."""
    match = _GRAMMAR.fullmatch(pattern)
    if not match:
        raise ValueError(
            "a reference has a zone, three letters, and the digits of an easting and a northing, "
            "as in 33U XP 05014 39495"
        )
    first, second = len(match["first"]), len(match["second"])
    if second and first != second:
        raise ValueError(
            f"the easting and the northing need equally many digits, and have {first} and {second}"
        )
    digits, is_odd = divmod(first + second, 2)
    if is_odd:
        raise ValueError(f"the easting and the northing need an even count of digits, not {first}")
    if digits > MAX_DIGITS:
        raise ValueError(f"the easting and the northing may each have at most {MAX_DIGITS} digits")
    start, stop = match.start("first"), match.end("second" if second else "first")
    letters = [match.start(name) for name in ("band", "column", "row")]
    return _Layout(
        slice(*match.span("zone")),
        letters,
        slice(start, start + digits),
        slice(stop - digits, stop),
    )


def _read_number(codes: NDArray[np.uint8]) -> NDArray[np.int64]:
    """Return the whole numbers that codes spell. `codes` has a row for each decimal place."""
    numbers = np.zeros(codes.shape[1], np.min_scalar_type(10 ** len(codes)))
    for place in codes - np.uint8(ord("0")):
        numbers *= 10
        numbers += place
    return numbers.astype(np.int64)


def _split_alike(codes: NDArray[np.uint8], pattern: bytes) -> Parts:
    """Return the parts of texts that are taken to have one pattern."""
    count = len(codes)
    try:
        layout = _layout_of(pattern.decode())
    except ValueError:
        letters = np.full((3, count), ord("A"), np.uint8)
        offsets = np.zeros((2, count), np.int64)
        return Parts(np.full(count, NO_ZONE), letters, offsets, np.zeros(count, np.intp))
    characters = np.ascontiguousarray(codes.T)
    if len(characters[layout.zone]):
        number = _read_number(characters[layout.zone])
        zone = np.where((number >= 1) & (number <= 60), number, NO_ZONE)
    else:
        zone = np.full(count, UPS_ZONE)
    capitals = characters[layout.letters] & ~np.uint8(_LOWER_CASE_BIT)
    easting, northing = characters[layout.easting], characters[layout.northing]
    offsets = np.array([_read_number(easting), _read_number(northing)])
    return Parts(zone, capitals, offsets, np.full(count, len(easting)))


def split_references(items: NDArray[Any]) -> Parts:
    """Return the parts of a flat, contiguous array of references, which must not be empty."""
    codes = _ascii_codes(items)
    patterns = _patterns_of(codes)
    # Most references usually share a pattern. All are split by it, and the others are then redone.
    sample = patterns[:: len(patterns) // 16 + 1].tolist()
    commonest = max(sample, key=sample.count)
    parts = _split_alike(codes, commonest)
    for pattern, row_list in _rows_unlike(patterns, commonest).items():
        rows = np.array(row_list)
        for whole, redone in zip(parts, _split_alike(codes[rows], pattern), strict=True):
            np.asarray(whole)[..., rows] = redone
    return parts


def why_malformed(text: str) -> str:
    """Say why `split_references` gives a text no zone."""
    for character in text:
        if not (character.isspace() or (character.isascii() and character.isalnum())):
            return f"a reference cannot contain the character {character!r}"
    try:
        _layout_of(" ".join(text.upper().split()))
    except ValueError as error:
        return str(error)
    return "the zone must be from 1 to 60"
