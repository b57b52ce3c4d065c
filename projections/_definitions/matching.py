"""Choosing and constructing the projection of a definition, and comparing two projections."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from auxcore._runtime import blocks, kernel_type
from projections._definitions.declarations import (
    DeclaredProjection,
    OtherProjectionError,
    ParsedDefinition,
)
from projections._frame.formulas import FORWARD
from projections._frame.interface import centre_of, metres_per_unit
from projections._frame.parameters import frame_of, parameter_values

ProjectionT = TypeVar("ProjectionT", bound=DeclaredProjection)
DeclarationT = TypeVar("DeclarationT")

AGREEMENT_METRES = 0.001
"""Two ellipsoids or two projections count as the same if they agree to so many metres."""


def find_candidates(
    families: Iterable[Iterable[type[ProjectionT]]],
    declarations_of: Callable[[type[ProjectionT]], Iterable[DeclarationT]],
    is_sought: Callable[[DeclarationT], bool],
) -> list[tuple[type[ProjectionT], DeclarationT]]:
    """Return the sought declarations and their classes, from the first family that has any."""
    for family in families:
        declared = [(cls, declaration) for cls in family for declaration in declarations_of(cls)]
        candidates = [(cls, declaration) for cls, declaration in declared if is_sought(declaration)]
        if candidates:
            return candidates
    return []


def build_first_match(
    candidates: Iterable[tuple[type[ProjectionT], DeclarationT]],
    parse: Callable[[type[ProjectionT], DeclarationT], ParsedDefinition],
    warnings: list[Warning],
) -> ProjectionT:
    """Construct the projection of the first candidate that accepts a definition.

    A candidate is a projection class with one of its declarations. ``parse(class, declaration)``
    reads the definition for it, or raises `OtherProjectionError` if it means another candidate.
    The warnings about the definition are appended to `warnings`.
    """
    last_refusal = None
    for projection_class, declaration in candidates:
        try:
            definition = parse(projection_class, declaration)
        except OtherProjectionError as error:
            last_refusal = error
        else:
            projection = _construct(projection_class, definition)
            warnings.extend(definition.warnings)
            return projection
    raise ValueError(str(last_refusal))


def _construct(projection_class: type[ProjectionT], definition: ParsedDefinition) -> ProjectionT:
    """Construct a projection, ignoring the parameters that its class does not take."""
    for name in list(definition):
        if name not in projection_class.__dataclass_fields__:
            definition.drop(name)
    try:
        return projection_class(**definition)
    except ValueError as error:
        # The constructor's error uses our names for the parameters, which the user may not know.
        glossary = _glossary(definition)
        if not glossary:
            raise
        raise ValueError(f"{error} (in this definition, {glossary})") from None


def _glossary(definition: ParsedDefinition) -> str:
    """List the parameters that a definition calls by other names, as in "k_0 is +k=0.9996"."""
    entries = []
    for name, quote in definition.quotes.items():
        name_in_definition = quote.removeprefix("+").partition("=")[0]
        if name in definition and name_in_definition != name:
            entries.append(f"{name} is {quote}")
    return ", ".join(entries)


def projections_agree(
    one: DeclaredProjection, other: DeclaredProjection, precision: float = 0
) -> bool:
    """Tell whether two projections give the same x and y at nine points around the centre.

    They must agree to 1 mm, or to the relative `precision` if that allows more.
    """
    if type(one) is type(other) and parameter_values(one) == parameter_values(other):
        return True
    centre_lon, centre_lat = centre_of(one)
    lon = centre_lon + np.array([[-3], [1], [4]])
    lat = np.clip(centre_lat, -84, 84) + np.array([-5, 1, 3])
    metres = max(AGREEMENT_METRES, precision * one.ellipsoid.a)
    return np.allclose(
        _project(one, lon, lat),
        _project(other, lon, lat),
        rtol=precision,
        atol=metres / metres_per_unit(one),
        equal_nan=True,
    )


def _project(projection: DeclaredProjection, lon: Any, lat: Any) -> Any:
    """Return x and y in one array. NumPy computes them, so that nothing has to be compiled."""
    kernel = kernel_type("numpy")(FORWARD, partial(frame_of, projection, True))
    return np.array(blocks.run(kernel, (lon, lat)))
