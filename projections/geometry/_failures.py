"""The error for a geometry that cannot be transformed."""

from typing import Any

import numpy as np
import shapely

from projections._frame.errors import DomainError
from projections._transform.interface import Transformer
from projections.geometry._geometry_transform import GeometryTransform
from projections.geometry._parts import explode
from projections.geometry._types import POINTS


def failure_error(
    geometry_transform: GeometryTransform,
    geometry: Any,
    index: tuple[int, ...],
    has_tolerance: bool,
) -> DomainError:
    """Return the error for a geometry that has failed, which names the vertex at fault if any."""
    vertex = _vertex_at_fault(geometry_transform, geometry, has_tolerance)
    if vertex is None:
        return DomainError(
            tuple(shapely.get_coordinates(geometry)[0].tolist()),
            index,
            "the shape that starts there has an edge that leaves the domain or crosses a "
            "pipeline's seam, is thousands of turns of longitude away, or cannot be made valid; "
            "use errors='missing' to get None",
        )

    # The operation gives the reason itself, unless it passes NaN through in silence.
    reason = "a coordinate is NaN"
    arguments = vertex if isinstance(geometry_transform.operation, Transformer) else vertex[:2]
    try:
        geometry_transform.operation.forward(*arguments, errors="raise")
    except DomainError as error:
        reason = error.reason
    advice = "use errors='missing' to get None"
    if not has_tolerance:
        advice = f"give a tolerance to clip the shape, or {advice}"
    return DomainError(tuple(vertex[:2]), index, f"{reason}; {advice}")


def _vertex_at_fault(
    geometry_transform: GeometryTransform, geometry: Any, has_tolerance: bool
) -> Any:
    """Return the coordinates of a vertex that has no result, as a list; None if all have one."""
    parts, _ = explode(np.array([geometry]))
    for part in parts:
        coordinates = shapely.get_coordinates(part, include_z=part.has_z)
        no_result = coordinates[np.isnan(geometry_transform.forward(coordinates)[:, 0])]
        if shapely.get_dimensions(part) == POINTS:
            no_result = no_result[~np.isnan(no_result[:, :2]).any(axis=1)]  # those pass through
        # With a tolerance, a vertex that is only off the map would have been clipped away. One
        # with an impossible latitude is then the likelier cause.
        impossible = no_result[~(abs(no_result[:, 1]) <= 90)]
        if has_tolerance and len(impossible):
            return impossible[0].tolist()
        if len(no_result):
            return no_result[0].tolist()
    return None
