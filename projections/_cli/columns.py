"""The coordinates that a command reads, and how to find their columns in a table's header.

A header and a row are lists of fields. An "index" is a position in such a list, from 0.
"""

import contextlib
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

DEGREE_SUFFIXES = ("deg", "degrees", "dd")
_MAX_NAME_LENGTH = 200
"""Only so many characters of a header's field are compared."""
_HEMISPHERE_SUFFIXES = ("dir", "direction", "hem", "hemi", "hemisphere", "ref", "sign", "ns", "ew")
"""The endings that mark the column of an angle's hemisphere, as in "lon_dir"."""
_MINUTE_SUFFIXES = ("min", "minutes", "m")
_SECOND_SUFFIXES = ("sec", "seconds", "s")
_ERROR_WORDS = re.compile(
    "accuracy|diff|difference|err|errors?|precision|residuals?|rmse?|sd|sig|sigma|std|stdd?ev"
    "|unc|uncertainty|variance|vel|velocity"
)
"""The words that make a column the error or the change of a coordinate, as in "lat_sd"."""
_HEMISPHERE_WORDS = ("N", "S", "E", "W", "NORTH", "SOUTH", "EAST", "WEST")

_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_HIDDEN_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=itude)")
"""The place between the words of "decimalLatitude", or of "latitudewgs"."""
_WORD = re.compile(r"(?:(?!l(?:at|ong)itude)[^\W\d_])+|l\w+?itude|\d+")
"""A run of letters or of digits. "latitude" and "longitude" count as words even inside a run."""


class CoordinateColumn(NamedTuple):
    """One coordinate that a command reads: its names in a header, and how it is written."""

    names: tuple[str, ...]
    """The usual name comes first, and is the one used in messages."""
    hemispheres: str = ""
    """For an angle in degrees, "EW" or "NS". It is empty for any other number."""
    unit_suffixes: tuple[str, ...] = ()
    """The units that a header may add to a name, as in "lon (deg)"."""
    fallback_names: tuple[str, ...] = ()
    """Names that count only if the header has none of the `names`."""
    optional: bool = False
    """Whether it is taken as 0 if the input lacks it, as a height is."""
    is_mgrs: bool = False
    """Whether it is an MGRS reference. That comes first, and gives a longitude and a latitude."""
    is_date: bool = False
    """Whether it is the epoch of the point. That comes last."""


def _normalized(name: str) -> str:
    """Return a name in lower case, without its spaces and punctuation."""
    name = name[:_MAX_NAME_LENGTH]
    if _UNDECODED_BYTE.search(name):
        # The file is not UTF-8. Assume the commonest code page, only to compare names.
        with contextlib.suppress(UnicodeError):
            name = name.encode("utf-8", "surrogateescape").decode("cp1252")
    return re.sub(r"[\W_]", "", name.casefold()) or name.strip()


def match_names(header: Sequence[str], column: CoordinateColumn) -> list[int]:
    """Return the indices of the fields that are one of a column's names, perhaps with its unit."""
    # A single name, as from --columns, is first tried exactly. A number must match exactly.
    exact = [i for i, field in enumerate(header) if column.names == (field.strip(),)]
    if exact or column.names[0].isdecimal():
        return exact
    suffixes = ("", *column.unit_suffixes)
    accepted = {_normalized(name + suffix) for name in column.names for suffix in suffixes}
    return [i for i, field in enumerate(header) if _normalized(field) in accepted]


def name_words(field: str) -> list[str]:
    """Return the words of a name in lower case: "stop" and "lat" for "stopLat" or "STOP_LAT"."""
    return _WORD.findall(_HIDDEN_WORD_BREAK.sub(" ", field[:_MAX_NAME_LENGTH]).casefold())


def _qualifiers(header: Sequence[str], names: Sequence[str]) -> dict[int, str]:
    """Find the fields that contain one of the names as a word, and return the rest of each.

    For the name "lat", the field "stop_lat" has the qualifier "stop". The keys are indices.
    """
    qualifiers = {}
    for i, field in enumerate(header):
        words = name_words(field)
        if any(word in names for word in words) and not any(map(_ERROR_WORDS.fullmatch, words)):
            qualifiers[i] = "".join(word for word in words if word not in names)
    return qualifiers


def _match_by_qualifier(
    header: Sequence[str], names_by_column: Sequence[Sequence[str]]
) -> list[list[int]] | None:
    """Return each column's fields whose qualifier all the columns share, or None if none is."""
    qualifiers_by_column = [_qualifiers(header, names) for names in names_by_column]
    shared = set.intersection(*(set(each.values()) for each in qualifiers_by_column))
    # Beside "stop_lon" and "stop_lat", "stop_lon_dir" and "stop_lat_dir" are only hemispheres.
    shared -= {qualifier + suffix for qualifier in shared for suffix in _HEMISPHERE_SUFFIXES}
    if not shared:
        return None
    matches = []
    for qualifiers in qualifiers_by_column:
        matches.append([i for i, qualifier in qualifiers.items() if qualifier in shared])
    for one, other in itertools.combinations(matches, 2):
        if not set(one).isdisjoint(other):  # One field cannot be two coordinates.
            return None
    return matches


def match_names_loosely(
    header: Sequence[str], columns: Sequence[CoordinateColumn]
) -> list[list[int]]:
    """Return each column's candidates among names such as stop_lon and stop_lat, or E and N."""
    matches = _match_by_qualifier(header, [column.names for column in columns])
    if matches is None:
        matches = _match_by_qualifier(header, [column.fallback_names for column in columns])
    if matches is None:
        return [[] for _ in columns]
    return matches


def minute_and_second_indices(
    header: Sequence[str], index: int, column: CoordinateColumn
) -> list[int]:
    """Return the indices of "lat_min" and "lat_sec", if they follow a "lat_deg" at `index`."""
    degrees = re.fullmatch("(.+)deg(rees)?", _normalized(header[index]))
    if not column.hemispheres or not degrees:
        return []
    stem = degrees[1]
    indices = []
    for i, suffixes in (index + 1, _MINUTE_SUFFIXES), (index + 2, _SECOND_SUFFIXES):
        if i >= len(header) or _normalized(header[i]).removeprefix(stem) not in suffixes:
            break
        indices.append(i)
    return indices


def hemisphere_letter(cell: str) -> str:
    """Return the capital letter of a cell such as "w" or "West", or "" if it is no hemisphere."""
    word = cell.strip().upper()
    return word[0] if word in _HEMISPHERE_WORDS else ""


def _holds_hemisphere(row: Sequence[str], index: int, column: CoordinateColumn) -> bool:
    """Tell whether a row has one of a column's two hemispheres at an index."""
    return 0 <= index < len(row) and hemisphere_letter(row[index]) in tuple(column.hemispheres)


def _hemisphere_index_by_name(
    header: Sequence[str], row: Sequence[str], angle_indices: list[int], column: CoordinateColumn
) -> int | None:
    """Return the index of the nearest field whose name says that it is an angle's hemisphere."""
    if not column.hemispheres or not header:
        return None
    stems = [_normalized(name) for name in (*column.names, header[angle_indices[0]])]
    names = {stem + suffix for stem in stems for suffix in _HEMISPHERE_SUFFIXES}
    names |= {"ns", "northsouth"} if column.hemispheres == "NS" else {"ew", "eastwest"}
    names |= {"hem", "hemi", "hemisphere"}
    candidates = []
    for i, field in enumerate(header):
        name = _normalized(field)
        if name not in names:
            continue
        is_blank = i >= len(row) or not row[i].strip()
        # A bare "hemisphere" could belong to either angle, so only its letter can tell which.
        if _holds_hemisphere(row, i, column) or (is_blank and not name.startswith("h")):
            candidates.append(i)
    # Of two that are equally near, the one after the angle wins.
    just_after = angle_indices[-1] + 0.5
    return min(candidates, key=lambda i: abs(i - just_after), default=None)


def find_hemisphere_indices(
    header: Sequence[str],
    row: Sequence[str],
    field_indices: Sequence[list[int]],
    columns: Sequence[CoordinateColumn],
) -> list[int | None]:
    """Return the index of each coordinate's hemisphere, or None if that has no field of its own.

    `row` is a sample row, and `field_indices` gives the fields of each coordinate.
    """
    pairs = list(zip(field_indices, columns, strict=True))
    after = [indices[-1] + 1 if column.hemispheres else None for indices, column in pairs]
    before = [indices[0] - 1 if column.hemispheres else None for indices, column in pairs]
    # Letters beside every angle need no header. Beside one alone, they may be a wind's direction.
    for neighbours in after, before:
        are_hemispheres = [
            _holds_hemisphere(row, index, column)
            for index, column in zip(neighbours, columns, strict=True)
            if index is not None
        ]
        if len(are_hemispheres) > 1 and all(are_hemispheres):
            return neighbours
    return [_hemisphere_index_by_name(header, row, indices, column) for indices, column in pairs]
