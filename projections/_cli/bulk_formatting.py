"""The bulk path's output: a batch of results as text, with the digits that Python would give.

Text is built as one array of ASCII codes for each character position, across all the numbers. A
code of 0 means that a number has no character in that position, and is removed at the end.
"""

import numpy as np
from numpy.typing import NDArray

_MAX_DECIMALS = 15
_MAX_MAGNITUDE = 1e15
"""Beyond either limit, the whole part or the decimals might not be exact in a double."""


def _digit_codes(
    numbers: NDArray[np.int64], width: int, leading_zeros: bool
) -> list[NDArray[np.uint8]]:
    """Return the codes of the digits of whole numbers, for `width` positions from the left."""
    positions = []
    for power in range(width):
        tens = numbers // 10
        codes = (numbers - 10 * tens).astype(np.uint8) + np.uint8(ord("0"))
        if power > 0 and not leading_zeros:
            has_digit = numbers > 0
            codes *= has_digit  # A leading zero gets the code 0.
        positions.append(codes)
        numbers = tens
    positions.reverse()
    return positions


def _fixed_point_codes(
    values: NDArray[np.float64], decimals: int, decimal_mark: str
) -> tuple[list[NDArray[np.uint8]], NDArray[np.bool_]]:
    """Return the codes of rounded numbers by position, and which numbers are certainly right."""
    is_certain = abs(values) < _MAX_MAGNITUDE
    magnitude = np.where(is_certain, abs(values), 0)
    whole, scale = np.floor(magnitude), 10**decimals
    # This product is the only step that rounds. It can land on a half, but cannot cross one.
    scaled = (magnitude - whole) * scale
    fraction = np.rint(scaled)
    is_certain &= abs(scaled - fraction) != 0.5
    carries = fraction == scale
    whole_part = (whole + carries).astype(np.int64)
    fraction_part = np.where(carries, 0, fraction).astype(np.int64)

    # A number that rounds to zero has no sign.
    is_negative = (values < 0) & (whole_part + fraction_part > 0)
    sign = np.where(is_negative, np.uint8(ord("-")), np.uint8(0))
    width = len(str(whole_part.max()))
    positions = [sign, *_digit_codes(whole_part, width, leading_zeros=False)]
    if decimals:
        positions.append(np.full_like(sign, ord(decimal_mark)))
        positions += _digit_codes(fraction_part, decimals, leading_zeros=True)
    return positions, is_certain


def format_results(
    results: NDArray[np.float64], decimals: int | None, decimal_mark: str, delimiter: str
) -> tuple[list[str], NDArray[np.bool_]]:
    """Return each point's results as one text, and which of those texts may be used.

    `results` has a row for each coordinate and a column for each point. The caller must format the
    other points itself.
    """
    point_count = results.shape[1]
    if decimal_mark == delimiter:  # The numbers need quotes.
        return [""] * point_count, np.zeros(point_count, np.bool_)
    is_usable = ~np.isnan(results[0])

    if decimals is None or decimals > _MAX_DECIMALS:
        to_text = repr if decimals is None else f"{{:z.{decimals}f}}".format
        coordinates = [map(to_text, values) for values in results.tolist()]
        texts = list(map(delimiter.join, zip(*coordinates, strict=True)))
        if decimal_mark != ".":
            texts = [text.replace(".", decimal_mark) for text in texts]
        return texts, is_usable

    positions = []
    terminators = delimiter * (len(results) - 1) + "\n"
    for values, terminator in zip(results, terminators, strict=True):
        codes, is_certain = _fixed_point_codes(values, decimals, decimal_mark)
        positions += [*codes, np.full(point_count, ord(terminator), np.uint8)]
        is_usable &= is_certain
    text = np.array(positions).T.tobytes().translate(None, b"\0").decode()
    return text.split("\n")[:-1], is_usable
