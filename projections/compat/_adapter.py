"""Running an auxproj `Transformer` with pyproj's conventions.

The two differ in the order of axes, in units, in how a point's date is given, and in what a point
that fails returns. In this package, "ours" means auxproj's convention: x or the longitude first,
and degrees from Greenwich.
"""

import dataclasses
import math
import threading
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import Kernel, blocks, kernel_type
from projections._definitions.axis_conventions import AxisConvention
from projections._frame.errors import DomainError
from projections._frame.formulas import FORWARD, INVERSE
from projections._frame.parameters import frame_of
from projections._projection import Projection
from projections._transform.interface import (
    Operation,
    Transformer,
    Variant,
    check_call,
    coordinate_kinds,
    has_choice,
    kernel_of,
    operation_taken,
    parse_pipeline,
    transform_at_times,
    warn_of_guesses,
)
from projections.compat._containers import Array
from projections.compat._kernels import CopyingKernel, RecordingKernel
from projections.compat._pyproj_types import outside_domain_error, reraise_as, unsupported_error
from projections.compat._route_formula import Conventions


class Call(NamedTuple):
    """A kind of call to `transform`. Each has its own kernel."""

    direction: str
    """One of "FORWARD", "INVERSE" and "IDENT"."""
    radians: bool = False
    has_height: bool = False
    has_time: bool = False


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

    def convention_in(self, radians: bool) -> AxisConvention:
        """Return the convention under pyproj's option `radians`."""
        if not radians or self.latitude_index is None:
            return self.convention
        east, north = map(math.degrees, self.convention.scales)
        return self.convention._replace(scales=(east, north))


@dataclasses.dataclass(frozen=True, eq=False)
class PyprojAdapter:
    """An auxproj transformer that takes and returns x, y and perhaps z as pyproj does."""

    transformer: Transformer
    source_axes: CrsAxes
    target_axes: CrsAxes
    axes_only: bool = False
    """Whether only the order or units of the axes change. If so, `transformer` is never run."""
    wrap: bool = True
    """Whether longitudes are wrapped to within 180° of the prime meridian."""
    operation: str | None = None
    """The name of the one operation that all points must take."""
    sole_projection: Projection | None = None
    """The projection, if it is the only step. Its own formulas are quicker than a route."""
    _kernels: dict[Call, Kernel] = dataclasses.field(default_factory=dict, init=False)
    _record: threading.local = dataclasses.field(default_factory=threading.local, init=False)
    """Each thread's last call and point, if points choose among operations."""

    @property
    def is_noop(self) -> bool:
        """Whether every coordinate is returned unchanged."""
        return self.axes_only and self.source_axes == self.target_axes

    @property
    def equality_key(self) -> tuple[Any, ...]:
        """A value that is equal for two adapters if they give the same results."""
        operations = [
            (each.pipeline, each.area)
            for each in self.transformer.operations
            if self.operation in (None, each.name)
        ]
        return operations, self.source_axes, self.target_axes, self.wrap

    def axes(self, direction: str) -> tuple[CrsAxes, CrsAxes]:
        """Return the axes of the inputs, and those of the results."""
        if direction == "INVERSE":
            return self.target_axes, self.source_axes
        return self.source_axes, self.target_axes

    def kernel(self, call: Call) -> Kernel:
        """Return the kernel that takes and gives x, y, and any height and date, as pyproj does."""
        if call not in self._kernels:
            with reraise_as("ProjError"):
                self._kernels[call] = self._new_kernel(call)
        return self._kernels[call]

    def _new_kernel(self, call: Call) -> Kernel:
        if self.axes_only and call.has_height and call.direction != "IDENT":
            check_call(self.transformer, dimensions=3)
        if self.is_noop or call.direction == "IDENT":
            return CopyingKernel(2 + call.has_height + call.has_time)
        engine = kernel_type(self.transformer.engine)
        if self.axes_only:
            return self._axis_conventions(call).kernel(engine, None, lambda xp: None)
        if call.has_time and self._sets_time():
            raise unsupported_error(
                "tt in an operation that sets the time itself, with +proj=set +v_4"
            )
        projection = self.sole_projection
        if projection is not None and not call.has_height and not call.has_time:
            formula = INVERSE if call.direction == "INVERSE" else FORWARD
            frame = partial(frame_of, projection, not projection.over)
            return self._conventions(call).kernel(engine, formula, frame)
        kernel = kernel_of(self.transformer, self._variant(call))
        if self.operation is None and has_choice(self.transformer):
            return RecordingKernel(kernel, self._record, call)
        return kernel

    def _axis_conventions(self, call: Call) -> Conventions:
        takes, gives = (axes.convention_in(call.radians) for axes in self.axes(call.direction))
        return Conventions(takes, gives, call.has_height, call.has_time)

    def _needs_height(self) -> bool:
        return any(kind.geocentric for kind in coordinate_kinds(self.transformer))

    def _conventions(self, call: Call) -> Conventions:
        inverse = call.direction == "INVERSE"
        input_axes, _ = self.axes(call.direction)
        input_kind, output_kind = coordinate_kinds(self.transformer, inverse)
        wraps_at_antimeridian = (
            output_kind.latitude_index == 1 and not output_kind.central_longitude
        )
        return self._axis_conventions(call)._replace(
            wraps=self.wrap,
            adds_height=self._needs_height() and not call.has_height,
            latitude_index=input_kind.latitude_index,
            checks_latitude=input_axes.check_latitude,
            unprojects=input_axes.projection if wraps_at_antimeridian else None,
        )

    def _variant(self, call: Call) -> Variant:
        conventions = self._conventions(call)
        return Variant(
            inverse=call.direction == "INVERSE",
            dimensions=3 if call.has_height or conventions.adds_height else 2,
            # For PROJ any number is a date, and infinity means none.
            epoch_range=(-math.inf, math.inf) if call.has_time else None,
            operation=self.operation,
            wrapper=conventions,
        )

    def transform_arrays(
        self, call: Call, arrays: list[Array], errcheck: bool
    ) -> tuple[Array, ...]:
        """Transform flat arrays into new ones. With `errcheck`, a point that fails is an error."""
        kernel = self.kernel(call)
        results = blocks.run(kernel, arrays)
        warn_of_guesses(self.transformer)
        if isinstance(kernel, RecordingKernel) and arrays[0].size:
            kernel.note(arrays)
        if errcheck and not isinstance(kernel, CopyingKernel):
            for index in np.flatnonzero(results[0] == math.inf):
                point = [float(array[index]) for array in arrays]
                # In PROJ, +∞ marks a point that has already failed, but −∞ is a bad coordinate.
                if math.inf not in point[: 2 + call.has_height]:
                    raise self._domain_error(call, point)
        return results

    def _domain_error(self, call: Call, point: list[float]) -> Exception:
        """Return the exception for a point that failed, with the reason if there is one."""
        time = point.pop() if call.has_time else None
        ours = *self._axis_conventions(call).takes.to_ours(*point[:2]), *point[2:]
        if self._needs_height() and not call.has_height:
            ours = *ours, 0.0
        inverse = call.direction == "INVERSE"
        try:
            if time is not None:
                transform_at_times(self.transformer, inverse, ours, time, "raise")
            elif inverse:
                self.transformer.inverse(*ours, errors="raise")
            else:
                self.transformer.forward(*ours, errors="raise")
        except DomainError as error:
            return outside_domain_error("transform", f"{tuple(point)}: {error.reason}")
        return outside_domain_error("transform", tuple(point))

    def last_operation(self) -> Operation | None:
        """Return the operation of this thread's last point, or None if there has been none."""
        if hasattr(self._record, "last"):
            call, point = self._record.last
            return operation_taken(self.transformer, self._variant(call), tuple(point))
        kernels = list(self._kernels.values())
        if not kernels or any(isinstance(kernel, RecordingKernel) for kernel in kernels):
            return None
        operations = self.transformer.operations
        return next(each for each in operations if self.operation in (None, each.name))

    def _sets_time(self) -> bool:
        """Whether a step replaces each point's date, which only a bare pipeline can do."""
        if self.transformer.target is not None:
            return False
        steps = parse_pipeline(self.transformer.source)
        return any(step.name == "set" and "v_4" in step.given for step in steps)
