"""Running an auxproj `Transformer` with pyproj's conventions.

The two differ in the order of axes, in units, in how a point's date is given, and in what a point
that fails returns. In this package, "ours" means auxproj's convention: x or the longitude first,
and degrees from Greenwich.
"""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import cached_property
from projections._definitions.axis_conventions import AxisConvention
from projections._frame.errors import DomainError
from projections._projection import Projection
from projections._transform.interface import (
    StepDefinition,
    Transformer,
    check_call,
    coordinate_kinds,
    parse_pipeline,
    transform_at_times,
)
from projections.compat._angle_tolerance import clamp_angle, keep_side_of_antimeridian
from projections.compat._containers import Array
from projections.compat._pyproj_types import (
    outside_domain_error,
    pyproj_error,
    reraise_as,
    unsupported_error,
)


class CrsAxes(NamedTuple):
    """How pyproj expresses the coordinates of a transformer's source, or of its target."""

    convention: AxisConvention = AxisConvention()
    latitude_index: int | None = None
    """The position of the latitude, 0 or 1, if the coordinates are in degrees.

    Only such coordinates are affected by pyproj's option `radians`.
    """
    check_latitude: bool = False
    """Whether the adapter must fail a latitude beyond the poles, because no step would."""
    projection: Projection | None = None
    """The projection, if the coordinates are known to be projected."""

    def to_ours(self, point: Sequence[Any], radians: bool) -> tuple[Any, ...]:
        """Convert coordinates from pyproj's convention to auxproj's."""
        first, second, *rest = point
        if radians and self.latitude_index is not None:
            first, second = np.degrees(first), np.degrees(second)
        return *self.convention.to_ours(first, second), *rest

    def from_ours(self, point: Sequence[Any], radians: bool, wrap: bool) -> tuple[Any, ...]:
        """Convert coordinates from auxproj's convention to pyproj's."""
        first, second = self.convention.from_ours(point[0], point[1], wrap=wrap)
        if radians and self.latitude_index is not None:
            first, second = np.radians(first), np.radians(second)
        return first, second, *point[2:]


def edit_pipeline(
    pipeline: str, edit: Callable[[list[StepDefinition]], list[StepDefinition]]
) -> str:
    """Return a pipeline whose steps are `edit(steps)`. Its global parameters are kept."""
    steps = parse_pipeline(pipeline)
    header = StepDefinition("pipeline", False, steps[0].global_parameters)
    new_steps = edit([step._replace(global_parameters=()) for step in steps])
    return " +step ".join(map(str, [header, *new_steps]))


@dataclasses.dataclass(frozen=True)
class PyprojAdapter:
    """An auxproj transformer that takes and returns x, y and perhaps z as pyproj does."""

    transformer: Transformer
    source_axes: CrsAxes
    target_axes: CrsAxes
    axes_only: bool = False
    """Whether only the order or units of the axes change. If so, `transformer` is never run."""
    wrap: bool = True
    """Whether longitudes are wrapped to within 180° of the prime meridian."""

    @property
    def is_noop(self) -> bool:
        """Whether every coordinate is returned unchanged."""
        return self.axes_only and self.source_axes == self.target_axes

    @property
    def equality_key(self) -> tuple[Any, ...]:
        """A value that is equal for two adapters if they give the same results."""
        operations = [(each.pipeline, each.area) for each in self.transformer.operations]
        return operations, self.source_axes, self.target_axes, self.wrap

    def check_heights(self) -> None:
        """Warn or raise if z needs a shift and gets none. `transformer` does so when it is run."""
        if self.axes_only and "_heights_checked" not in vars(self):
            with reraise_as("ProjError"):
                check_call(self.transformer, dimensions=3)
            vars(self)["_heights_checked"] = True

    def transform(
        self,
        point: Sequence[Any],
        inverse: bool,
        radians: bool,
        errors: str = "nan",
        times: Array | None = None,
    ) -> tuple[Any, ...]:
        """Transform floats or arrays. A point that fails gives NaN, not pyproj's infinity."""
        if inverse:
            input_axes, output_axes = self.target_axes, self.source_axes
        else:
            input_axes, output_axes = self.source_axes, self.target_axes
        result = input_axes.to_ours(point, radians)
        if self.axes_only:
            return output_axes.from_ours(result, radians, False)
        try:
            result = self._run_transformer(input_axes, inverse, errors, times, *result)
        except DomainError:
            raise
        except ValueError as error:  # the whole call is refused, as for a date that is lacking
            raise pyproj_error("ProjError", str(error)) from None
        return output_axes.from_ours(result[: len(point)], radians, self.wrap)

    def _run_transformer(
        self,
        input_axes: CrsAxes,
        inverse: bool,
        errors: str,
        times: Array | None,
        x: Any,
        y: Any,
        z: Any = None,
    ) -> tuple[Any, ...]:
        """Run the transformer on coordinates in auxproj's convention, with PROJ's tolerances."""
        input_kind, output_kind = coordinate_kinds(self.transformer, inverse)
        if z is None and (input_kind.geocentric or output_kind.geocentric):
            z = 0.0
        if input_kind.latitude_index == 1:
            x, y = clamp_angle(x, 180), clamp_angle(y, 90)
        elif input_kind.latitude_index == 0:
            x, y = clamp_angle(x, 90), clamp_angle(y, 180)
        if input_axes.check_latitude:
            x = x + np.where(abs(y) > 90, np.nan, 0)
        if times is not None:
            point = (x, y) if z is None else (x, y, z)
            result = transform_at_times(self.transformer, inverse, point, times, errors)
        elif inverse:
            result = self.transformer.inverse(x, y, z, errors=errors)
        else:
            result = self.transformer.forward(x, y, z, errors=errors)
        wraps_at_antimeridian = (
            output_kind.latitude_index == 1 and not output_kind.central_longitude
        )
        if input_axes.projection is not None and wraps_at_antimeridian:
            return keep_side_of_antimeridian(result[0], input_axes.projection, x, y), *result[1:]
        return result

    def transform_arrays(
        self, point: list[Array], times: Array | None, inverse: bool, radians: bool, errcheck: bool
    ) -> list[Array]:
        """Transform flat arrays into new ones, and treat failures as pyproj does.

        A point that came with a NaN gives NaN. Any other point that fails gives infinity, or with
        `errcheck` an exception. `times`, if given, are returned as the last array.
        """
        with np.errstate(all="ignore"):
            transformed = self.transform(point, inverse, radians, times=times)
        inputs, results = list(point), list(transformed)
        if times is not None:
            if self._sets_time:
                raise unsupported_error(
                    "tt in an operation that sets the time itself, with +proj=set +v_4"
                )
            inputs.append(times)
            results.append(times)
        for k, result in enumerate(results):
            if any(result is given for given in inputs):
                results[k] = result.copy()

        # Where only the axes change, an infinite height is passed on and is no failure.
        checked = 2 if self.axes_only else len(point)
        succeeded = np.isfinite(results[0])
        for result in results[1:checked]:
            succeeded &= np.isfinite(result)
        for heights_or_times in inputs[2:]:
            succeeded &= ~np.isnan(heights_or_times)
        if succeeded.all():
            return results

        failed = np.flatnonzero(~succeeded)
        failed_inputs = np.array([given[failed] for given in inputs])
        had_nan = np.isnan(failed_inputs).any(axis=0)
        if errcheck:
            was_finite = np.isfinite(failed_inputs[: len(point)]).all(axis=0)
            outside = failed[was_finite & ~had_nan]
            if outside.size:
                first = tuple(float(coordinate[outside[0]]) for coordinate in point)
                time = None if times is None else times[outside[0]]
                raise self._domain_error(first, time, inverse, radians)
        for result in results:
            result[failed] = np.where(had_nan, np.nan, np.inf)
        return results

    def _domain_error(
        self, point: tuple[float, ...], time: Any, inverse: bool, radians: bool
    ) -> Exception:
        """Return the exception for a point that failed, with the reason if there is one."""
        try:
            self.transform(point, inverse, radians, "raise", time)
        except DomainError as error:
            return outside_domain_error("transform", f"{point}: {error.reason}")
        return outside_domain_error("transform", point)

    @cached_property
    def _sets_time(self) -> bool:
        """Whether a step replaces each point's date, which only a bare pipeline can do."""
        if self.transformer.target is not None:
            return False
        steps = parse_pipeline(self.transformer.source)
        return any(
            step.name == "set" and "v_4" in dict(step.parameters + step.global_parameters)
            for step in steps
        )
