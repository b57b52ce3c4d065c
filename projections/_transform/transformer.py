"""From one coordinate system to another."""

import dataclasses
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from auxcore._runtime import (
    SCALAR_TYPES,
    Kernel,
    blocks,
    check_engine,
    containers,
    kernel_type,
    number,
    one_of,
    restore,
    stored_form,
    warn,
)
from projections._definitions.proj_strings import is_proj_string, split_parameters
from projections._frame.errors import DomainError, run_or_raise
from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._transform.areas import checked_area
from projections._transform.between import Options, plan_between
from projections._transform.bounds import bounds_of
from projections._transform.grid_files import checked_grids, proj_folders, stamps_of
from projections._transform.operation import Operation
from projections._transform.plan import Plan, plan_of_pipeline
from projections._transform.reasons import reason_for
from projections._transform.steps.choice import Bounds
from projections._transform.systems import as_given, system_of
from projections._warnings import (
    Advice,
    BallparkWarning,
    warn_of_each,
    with_advice,
)


class _Pipeline(str):
    """A `source` that is all of a pipeline, so that `dataclasses.replace` carries it over."""


@lru_cache(maxsize=256)
def _shelf(key: tuple[Any, ...]) -> list[Plan]:
    """Return the place in which the plan for a key is kept."""
    return []


def _cached(key: tuple[Any, ...], make: Callable[[], Plan]) -> Plan:
    """Return the plan for a key, made anew if a grid has come, gone or changed."""
    for plan in (shelf := _shelf(key)):
        paths = [path for path, _ in plan.watched]
        if not paths or (stamps_of(paths) == plan.watched and set(proj_folders()) <= set(paths)):
            return plan
    shelf[:] = [plan := make()]
    return plan


def _checked(name: str, end: Any) -> Projection | str:
    if end is None:
        raise TypeError(f"{name}=None must be a projection or a coordinate system")
    if isinstance(end, str) and "pipeline" in end and ("proj", "pipeline") in split_parameters(end):
        raise with_advice(ValueError, f"the {name} is a pipeline", Advice.READ_AS_PIPELINE)
    return as_given(end)


def _between(source: Projection | str, target: Projection | str, options: Options) -> Plan:
    notes: list[Warning] = []
    return plan_between(system_of(source, notes), system_of(target, notes), options, notes)


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Transformer:
    """From one coordinate system to another, with the datum shift that PROJ would choose.

    `source` and `target` are each a `Projection`, or any projected, geographic or geocentric
    system that pyproj can name. The order is x, y or longitude, latitude, in degrees from
    Greenwich, whatever the system prescribes. Each point takes the most accurate operation whose
    area of use contains it. Transformers are frozen, hashable, picklable and thread-safe.

    area
        (west, south, east, north) in degrees. It fixes one operation for all points, so that the
        results do not jump where one operation gives way to another.
    epoch
        The date of the coordinates as a decimal year, for shifts that change with time.
    grids
        Files or folders of datum grids, as well as pyproj's own. Nothing is downloaded.
    ballpark
        What to do where no shift between two datums is known: "warn", "raise" or "allow".
    engine
        As for `Projection`.

    >>> gps_to_britain = Transformer("EPSG:4326", "EPSG:27700")
    >>> [round(metres, 2) for metres in gps_to_britain.forward(-0.1246, 51.5007)]
    [530269.9, 179640.72]
    """

    source: Any
    target: Any
    _: dataclasses.KW_ONLY
    area: Bounds | None = None
    epoch: float | None = None
    grids: Any = ()
    ballpark: str = "warn"
    engine: str | None = None

    if TYPE_CHECKING:
        _key: Any = dataclasses.field(init=False)
        _plan: Plan = dataclasses.field(init=False)
        _kernels: dict[tuple[bool, int], Kernel] = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        if isinstance(self.source, _Pipeline):
            others = self.target, self.area, self.epoch, self.grids, self.ballpark
            if others != (None, None, None, (), "warn"):
                raise ValueError("a pipeline takes no option but engine: change its text instead")
            self._start((self.source,), partial(plan_of_pipeline, str(self.source)))
            return
        source, target = _checked("source", self.source), _checked("target", self.target)
        options = Options(
            None if self.area is None else checked_area(self.area),
            None if self.epoch is None else number("epoch", self.epoch, 1000, 3000),
            () if isinstance(self.grids, tuple) and not self.grids else checked_grids(self.grids),
            one_of("ballpark", self.ballpark, ("warn", "raise", "allow")),
        )
        # Equal projections may remember different datums.
        datums = (definition_of(end) for end in (source, target) if isinstance(end, Projection))
        self.__dict__.update(options._asdict(), source=source, target=target)
        self._start((source, target, options, *datums), partial(_between, source, target, options))

    def _start(self, key: tuple[Any, ...], make: Callable[[], Plan]) -> None:
        engine, plan = check_engine(self.engine), _cached(key, make)
        self.__dict__.update(engine=engine, _key=key, _plan=plan, _kernels={})
        warn_of_each(plan.notes)

    @classmethod
    def from_pipeline(cls, string: str, *, engine: str | None = None) -> Self:
        """Return the transformer of a PROJ pipeline. It needs no pyproj.

        The coordinates are in the pipeline's own order, with degrees where PROJ has radians. An
        unsupported step is a `ValueError` that names it.

        >>> t = Transformer.from_pipeline("+proj=pipeline +step +proj=cart +ellps=WGS84")
        >>> t.forward(90, 0, 100)
        (0.0, 6378237.0, 0.0)
        """
        if not isinstance(string, str):
            raise TypeError(f"a PROJ pipeline is needed, not {type(string).__name__}")
        return cls(_Pipeline(string), None, engine=engine)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transformer) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        name, first = type(self).__name__, (self.source, self.target)
        if isinstance(self.source, _Pipeline):
            name, first = f"{name}.from_pipeline", self._key
        options = (
            f"{field.name}={getattr(self, field.name)!r}"
            for field in dataclasses.fields(self)[2:]
            if getattr(self, field.name) != field.default
        )
        return f"{name}({', '.join([*map(_shown, first), *options])})"

    def __reduce__(self) -> tuple[Any, ...]:
        if not isinstance(self.source, _Pipeline):
            return stored_form(self)
        parameters = {"string": str(self.source), "engine": self.engine}
        return restore, ("projections", "Transformer.from_pipeline", parameters)

    @property
    def operations(self) -> tuple[Operation, ...]:
        """The operations that points may take.

        >>> [operation.accuracy for operation in Transformer(4326, 31370).operations]
        [1.0, 1.0, 5.0]
        """
        return self._plan.operations

    @property
    def missing(self) -> tuple[Operation, ...]:
        """The operations that cannot run, each with the step or the grid that it `lacks`.

        >>> Transformer(4326, 27700).missing[0].lacks
        'the grid uk_os_OSTN15_NTv2_OSGBtoETRS.tif is not found (https://cdn.proj.org/...)'
        """
        return self._plan.missing

    def forward(
        self, x: Any, y: Any, z: Any = None, *, errors: str = "nan", out: Any = None
    ) -> tuple[Any, ...]:
        """Transform points from the source to the target. It returns x and y, and `z` if given.

        Inputs, `errors` and `out` are as for `Projection.forward`. `z` is a height, or the third
        geocentric coordinate. Without it, points are on the ellipsoid.

        >>> x, y, z = Transformer(4979, 4978).forward([0, 90], 0, 100)
        >>> x, y
        (array([6378237.,       0.]), array([      0., 6378237.]))
        """
        return self._apply(False, (x, y) if z is None else (x, y, z), errors, out)

    def inverse(
        self, x: Any, y: Any, z: Any = None, *, errors: str = "nan", out: Any = None
    ) -> tuple[Any, ...]:
        """Transform points from the target to the source. The options are those of `forward`.

        >>> [round(angle, 4) for angle in Transformer(4326, 27700).inverse(530269.9, 179640.7)]
        [-0.1246, 51.5007]
        """
        return self._apply(True, (x, y) if z is None else (x, y, z), errors, out)

    def bounds(self, west: float, south: float, east: float, north: float) -> Bounds:
        """Transform a box from the source's coordinates, and return the bounding box of the result.

        Longitudes cross the antimeridian where west exceeds east, in the result too. A box round
        a pole gives all longitudes. Parts of the box that have no result are left out. The sides
        are found by a search, which can fall a little short at a seam or a singular point.

        >>> [round(angle, 2) for angle in Transformer(3413, 4326).bounds(-1e6, -1e6, 1e6, 1e6)]
        [-180.0, 77.0, 180.0, 90.0]
        """
        sides = {"west": west, "south": south, "east": east, "north": north}
        west, south, east, north = (number(name, value) for name, value in sides.items())
        start, end = self._plan.ends[False]
        if start.geocentric or end.geocentric:
            raise ValueError("geocentric coordinates have no two-dimensional bounds")
        # The search takes too many points for mpmath, and its result is in floats anyway.
        engine = kernel_type(None if kernel_type(self.engine).dtype is object else self.engine)

        def move(inverse: bool, x: Any, y: Any) -> tuple[Any, ...]:
            results = blocks.run(self._plan.kernel(inverse, 2, engine), (x, y))
            # The points that go back are our own, and may lie anywhere.
            if inverse:
                self._plan.guessed.take()
            else:
                self._warn_if_ballpark()
            return results

        there, back = partial(move, False), partial(move, True)
        return bounds_of((west, south, east, north), there, back, start, end)

    def _kernel(self, inverse: bool, dimensions: int) -> Kernel:
        if (kernel := self._kernels.get((inverse, dimensions))) is None:
            if dimensions == 2 and any(end.geocentric for end in self._plan.systems or ()):
                raise ValueError("a geocentric system needs three coordinates: give z too")
            kernel = self._plan.kernel(inverse, dimensions, kernel_type(self.engine))
            self._kernels[inverse, dimensions] = kernel
        return kernel

    def _warn_if_ballpark(self) -> None:
        """Warn, once, that a point has taken a ballpark guess."""
        if self._plan.guess and self._plan.guessed.take() and "_warned" not in self.__dict__:
            if self.ballpark == "warn":
                message = f"for some points, {self._plan.guess}"
                warn(with_advice(BallparkWarning, message, Advice.REFUSE_BALLPARK))
            self.__dict__["_warned"] = True

    def _apply(
        self, inverse: bool, values: tuple[Any, ...], errors: str, out: Any
    ) -> tuple[Any, ...]:
        plain = errors == "nan" and out is None
        if plain and type(values[0]) is np.ndarray:
            if results := blocks.run_short(self._kernel(inverse, len(values)), values):
                self._warn_if_ballpark()
                return results
        elif plain and SCALAR_TYPES.issuperset(map(type, values)):
            try:
                result = self._kernel(inverse, len(values)).point(values)
            except (TypeError, OverflowError):  # an integer beyond doubles, refused clearly below
                pass
            else:
                self._warn_if_ballpark()
                return result
        function = partial(
            _run, self, inverse, one_of("errors", errors, ("nan", "raise")) == "raise"
        )
        units = self._plan.ends[inverse][0].units
        known = units[: units.index(None)] if None in units else units
        return containers.apply(function, values, len(values), out, known)


def _shown(end: Projection | str) -> str:
    """Return an end for `repr`. A projection's own would lose its datum."""
    if isinstance(end, Projection) and (definition := definition_of(end)) is not None:
        return f"{'from_proj' if is_proj_string(definition) else 'from_crs'}({definition!r})"
    return repr(end)


def _run(
    t: Transformer, inverse: bool, strict: bool, *values: Any, out: Any = None
) -> tuple[Any, ...]:
    """Run a transformer on plain scalars or arrays."""
    kernel = t._kernel(inverse, len(values))
    try:
        if strict:
            return run_or_raise(kernel, values, out, str)
        return blocks.run(kernel, values, out)
    except DomainError as error:  # its point lacks the third coordinate, which may be to blame
        at = tuple(slice(k, k + 1) for k in error.index)
        heights = [float(np.ravel(z[at])[0]) for z in blocks.broadcast(values)[2:]]
        reason = reason_for(t._plan, inverse, t.ballpark == "raise", *error.point, *heights)
        raise DomainError(error.point, error.index, reason) from None
    finally:
        t._warn_if_ballpark()
