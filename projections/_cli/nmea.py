"""Recognizing NMEA's angles, in which 00033.94743 is 0° 33.94743′ and not 33.94743°."""

import re
from collections.abc import Sequence

from projections._cli.columns import CoordinateColumn

_PATTERNS = {
    "EW": re.compile(r"[-+EWew\s]*(?:0\d\d|1[0-7]\d)[0-5]\d[.,]\d+[EWew\s]*"),
    "NS": re.compile(r"[-+NSns\s]*[0-8]\d[0-5]\d[.,]\d+[NSns\s]*"),
}


def why_nmea(cells: Sequence[str], columns: Sequence[CoordinateColumn]) -> str | None:
    """Say that a row's angles are in NMEA's form, or return None if they are not.

    That form has five digits before the decimals of a longitude, and four in a latitude.
    """
    angles = []
    for cell, column in zip(cells, columns, strict=False):
        if column.hemispheres:
            if not _PATTERNS[column.hemispheres].fullmatch(cell):
                return None
            angles.append(cell.strip())
    # A latitude with no longitude and no hemisphere may be degrees that are padded with zeros.
    if len(angles) < 2 and not any(angle[-1].isalpha() for angle in angles):
        return None
    return (
        f"{angles[0][:30]!r} looks like NMEA's degrees and minutes, ddmm.mmmm, which are not read. "
        "Write decimal degrees, or put a colon before the minutes, as in 48:07.038"
    )
