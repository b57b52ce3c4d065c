"""From the parameters of a definition to a projection, whichever form they were written in."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import numpy as np

from auxcore._runtime import blocks, kernel_type
from projections._definitions.declarations import (
    DeclaredProjection,
    OtherProjectionError,
    ParsedDefinition,
)
from projections._frame.formulas import FORWARD
from projections._frame.interface import centre_of, metres_per_unit
from projections._frame.parameters import frame_of, values_of

Kind = TypeVar("Kind", bound=DeclaredProjection)
Declaration = TypeVar("Declaration")

AGREEMENT_METRES = 0.001
"""Two statements have one meaning if they agree to so many metres."""


def first_that_fits(
    candidates: Iterable[tuple[type[Kind], Declaration]],
    read: Callable[[type[Kind], Declaration], ParsedDefinition],
    notes: list[Warning],
) -> Kind:
    """Return the projection of the first candidate that does not decline the definition."""
    declined = None
    for kind, declaration in candidates:
        try:
            reading = read(kind, declaration)
        except OtherProjectionError as error:
            declined = error
            continue
        for name in [name for name in reading if name not in kind.__dataclass_fields__]:
            reading.drop(name)
        try:
            projection = kind(**reading)
        except ValueError as error:
            glossary = ", ".join(
                f"{name} is {quote}"
                for name, quote in reading.quotes.items()
                if name in str(error) and name not in quote
            )
            raise ValueError(f"{error} ({glossary})" if glossary else str(error)) from None
        notes.extend(reading.notes)
        return projection
    raise ValueError(str(declined))


def same_map(one: DeclaredProjection, other: DeclaredProjection, precision: float = 0) -> bool:
    """Tell whether two projections agree, to 1 mm or to a relative precision, round the origin."""
    if type(one) is type(other) and values_of(one) == values_of(other):
        return True
    lon, lat = centre_of(one)
    points = lon + np.array([[-3], [1], [4]]), np.clip(lat, -84, 84) + np.array([-5, 1, 3])
    ours, theirs = (
        np.array(blocks.run(kernel_type("numpy")(FORWARD, partial(frame_of, p, True)), points))
        for p in (one, other)
    )
    slack = max(AGREEMENT_METRES, precision * one.ellipsoid.a) / metres_per_unit(one)
    return np.allclose(ours, theirs, precision, slack, equal_nan=True)
