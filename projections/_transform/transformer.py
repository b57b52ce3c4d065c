"""From one coordinate system to another."""

import dataclasses
import datetime
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from auxcore._runtime import (
    SCALAR_TYPES,
    Kernel,
    blocks,
    cached_property,
    check_engine,
    containers,
    float_engine,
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
from projections._transform.areas import Bounds, checked_area
from projections._transform.bounds import bounds_of
from projections._transform.failure_reasons import reason_for
from projections._transform.grid_search import checked_grids, proj_folders, timestamps_of
from projections._transform.operation import Operation
from projections._transform.pipeline_plan import PipelinePlan
from projections._transform.plan import EPOCH_RANGE, Plan, Variant
from projections._transform.systems import hashable_definition
from projections._transform.systems_plan import SystemsPlan, TransformerOptions
from projections._transform.watched import WatchedKernel
from projections._warnings import (
    Advice,
    BallparkWarning,
    warn_of_each,
    with_advice,
)

_FLOATS = frozenset({float, np.float64})


class _Pipeline(str):
    """A `source` that is all of a pipeline, so that `dataclasses.replace` carries it over."""


class _CachedPlan(NamedTuple):
    plan: Plan
    proj_folders: list[str]
    """Where PROJ kept its grids when the plan was made."""

    def is_current(self) -> bool:
        """Tell whether no grid has come, gone or changed since the plan was made."""
        paths = [path for path, _ in self.plan.timestamps]
        if not paths:
            return True
        return timestamps_of(paths) == self.plan.timestamps and proj_folders() == self.proj_folders


@lru_cache(maxsize=256)
def _plan_cache(key: tuple[Any, ...]) -> list[_CachedPlan]:
    """Return the list, of at most one item, in which the plan for a key is kept."""
    return []


def _cached_plan(key: tuple[Any, ...], make: Callable[[], Plan]) -> Plan:
    cache = _plan_cache(key)
    if cache and (cached := cache[0]).is_current():
        return cached.plan
    plan = make()
    cache[:] = [_CachedPlan(plan, proj_folders())]
    return plan


def _checked_system(name: str, system: Any) -> Projection | str:
    if system is None:
        raise TypeError(f"{name}=None must be a projection or a coordinate system")
    is_text = isinstance(system, str) and "pipeline" in system
    if is_text and ("proj", "pipeline") in split_parameters(system):
        raise with_advice(ValueError, f"the {name} is a pipeline", Advice.READ_AS_PIPELINE)
    return hashable_definition(system)


def _check_epoch(epoch: Any) -> None:
    """Refuse dates of the calendar, and a single number that cannot be a year."""
    is_datetime64 = getattr(getattr(epoch, "dtype", None), "kind", None) == "M"
    if is_datetime64 or isinstance(epoch, str | datetime.date):
        given = epoch.dtype if is_datetime64 else repr(epoch)
        raise TypeError(f"epoch must be in decimal years, such as 2024.5, not {given}")
    is_nan = isinstance(epoch, float | np.floating) and np.isnan(epoch)  # a missing point
    if type(epoch) in SCALAR_TYPES and not is_nan:
        number("epoch", epoch, *EPOCH_RANGE)


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Transformer:
    """From one coordinate system to another, with the datum shift that PROJ would choose.

    `source` and `target` are each a `Projection`, or any projected, geographic, geocentric,
    compound or vertical system that pyproj can name. The order is x, y or longitude, latitude, in
    degrees from Greenwich, whatever the system prescribes. Each point takes the most accurate
    operation whose area of use contains it. Transformers are frozen, hashable, picklable and
    thread-safe.

    area
        (west, south, east, north) in degrees. It fixes one operation for all points, so that the
        results do not jump where one operation gives way to another.
    epoch
        The date of the coordinates as a decimal year, for shifts that change with time.
    grids
        Files or folders of datum grids and geoids, as well as pyproj's own. Nothing is downloaded.
    ballpark
        What to do where no shift between two datums, or two kinds of height, is known: "warn",
        "raise" or "allow".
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
        _warned: set[str] = dataclasses.field(init=False)
        _plan: Plan = dataclasses.field(init=False)
        _kernels: dict[tuple[bool, int, Any], Kernel] = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        if isinstance(self.source, _Pipeline):
            others = self.target, self.area, self.epoch, self.grids, self.ballpark
            if others != (None, None, None, (), "warn"):
                raise ValueError("a pipeline takes no option but engine: change its text instead")
            self._start((self.source,), partial(PipelinePlan, str(self.source)))
            return
        source = _checked_system("source", self.source)
        target = _checked_system("target", self.target)
        has_no_grids = isinstance(self.grids, tuple) and not self.grids
        options = TransformerOptions(
            None if self.area is None else checked_area(self.area),
            None if self.epoch is None else number("epoch", self.epoch, *EPOCH_RANGE),
            () if has_no_grids else checked_grids(self.grids),
            one_of("ballpark", self.ballpark, ("warn", "raise", "allow")),
        )
        # Equal projections may remember different datums.
        datums = (definition_of(end) for end in (source, target) if isinstance(end, Projection))
        self.__dict__.update(source=source, target=target, area=options.area, epoch=options.epoch)
        self.__dict__.update(grids=options.grids, ballpark=options.ballpark)
        options = self._completed(options)
        self._start(
            (source, target, options, *datums), partial(SystemsPlan, source, target, options)
        )

    def _start(self, key: tuple[Any, ...], make_plan: Callable[[], Plan]) -> None:
        engine, plan = check_engine(self.engine), _cached_plan(key, make_plan)
        self.__dict__.update(engine=engine, _key=key, _plan=plan, _kernels={}, _warned=set())
        warn_of_each(map(self._worded, plan.warnings))

    def _completed(self, options: TransformerOptions) -> TransformerOptions:
        """Return the options of the plan, to which a subclass may add."""
        return options

    def _worded(self, warning: Warning) -> Warning:
        """Return a warning as it is to be given, which a subclass may reword."""
        return warning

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
        return f"{name}({', '.join([*map(shown_system, first), *options])})"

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
        return self._plan.operations()

    @property
    def missing(self) -> tuple[Operation, ...]:
        """The operations that cannot run, each with the step or the grid that it `lacks`.

        >>> Transformer(4326, 27700).missing[0].lacks
        'the grid uk_os_OSTN15_NTv2_OSGBtoETRS.tif is not found (https://cdn.proj.org/...)'
        """
        return self._plan.missing_operations()

    def forward(
        self,
        x: Any,
        y: Any,
        z: Any = None,
        *,
        epoch: Any = None,
        errors: str = "nan",
        out: Any = None,
    ) -> tuple[Any, ...]:
        """Transform points from the source to the target. It returns x and y, and `z` if given.

        Inputs, `errors` and `out` are as for `Projection.forward`. `z` is a height or a depth in
        the system's own unit, or the third geocentric coordinate. Without it, it is taken to be 0.

        `epoch` is the date of each point as a decimal year. It broadcasts with the coordinates,
        and takes the place of the transformer's own `epoch`. A date that is not from 1000 to 3000
        gives NaN in an array, and is a `ValueError` if it is the one date for all points.

        >>> x, y, z = Transformer(4979, 4978).forward([0, 90], 0, 100)
        >>> x, y
        (array([6378237.,       0.]), array([      0., 6378237.]))
        """
        is_plain = z is epoch is out is None and errors == "nan"
        if is_plain and type(x) in _FLOATS and type(y) in _FLOATS:
            return self._forward_point((x, y))
        coordinates = (x, y) if z is None else (x, y, z)
        if epoch is None:
            return self._apply(False, coordinates, errors, out)
        return self._apply_with_dates(False, coordinates, epoch, EPOCH_RANGE, errors, out)

    def inverse(
        self,
        x: Any,
        y: Any,
        z: Any = None,
        *,
        epoch: Any = None,
        errors: str = "nan",
        out: Any = None,
    ) -> tuple[Any, ...]:
        """Transform points from the target to the source. The options are those of `forward`.

        >>> [round(angle, 4) for angle in Transformer(4326, 27700).inverse(530269.9, 179640.7)]
        [-0.1246, 51.5007]
        """
        is_plain = z is epoch is out is None and errors == "nan"
        if is_plain and type(x) in _FLOATS and type(y) in _FLOATS:
            return self._inverse_point((x, y))
        coordinates = (x, y) if z is None else (x, y, z)
        if epoch is None:
            return self._apply(True, coordinates, errors, out)
        return self._apply_with_dates(True, coordinates, epoch, EPOCH_RANGE, errors, out)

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
        takes, gives = self._plan.coordinate_kinds(inverse=False)
        if takes.geocentric or gives.geocentric:
            raise ValueError("geocentric coordinates have no two-dimensional bounds")
        self._check_call(Variant(inverse=False, dimensions=2))
        # The search takes too many points for mpmath, and its result is in floats anyway.
        engine = kernel_type(float_engine(self.engine))

        def transform(inverse: bool, x: Any, y: Any) -> tuple[Any, ...]:
            results = blocks.run(self._plan.kernel(Variant(inverse, 2), engine), (x, y))
            if inverse:  # the points that go back are our own, and may lie anywhere
                self._plan.forget_guesses()
            else:
                self._warn_if_ballpark()
            return results

        forward, inverse = partial(transform, False), partial(transform, True)
        return bounds_of((west, south, east, north), forward, inverse, takes, gives)

    def _warn_once(self, warning: Warning) -> None:
        if str(warning) not in self._warned:
            warn(self._worded(warning))
            self._warned.add(str(warning))

    def _check_call(self, variant: Variant) -> None:
        for warning in self._plan.check_call(variant):
            self._warn_once(warning)

    def _kernel(self, inverse: bool, dimensions: int, epoch_range: Any = None) -> Kernel:
        kernel = self._kernels.get((inverse, dimensions, epoch_range))
        if kernel is None:
            variant = Variant(inverse, dimensions, epoch_range)
            kernel = self._kernels[variant[:3]] = self._checked_kernel(variant)
        return kernel

    def _checked_kernel(self, variant: Variant) -> Kernel:
        """Check a kind of call, and return its kernel, whose `point` and `loop` warn of guesses."""
        self._check_call(variant)
        kernel = self._plan.kernel(variant, kernel_type(self.engine))
        signals = [signal for signal, _ in self._plan.guess_signals]
        if signals and self.ballpark == "warn":
            return WatchedKernel(kernel, signals, self._warn_if_ballpark)
        return kernel

    @cached_property
    def _forward_point(self) -> Callable[[Any], tuple[Any, ...]]:
        return self._kernel(False, 2).point

    @cached_property
    def _inverse_point(self) -> Callable[[Any], tuple[Any, ...]]:
        return self._kernel(True, 2).point

    def _warn_if_ballpark(self) -> None:
        """Warn, once, that a point has taken a ballpark guess."""
        for signal, guess in self._plan.guess_signals:
            if signal.take() and self.ballpark == "warn" and guess not in self._warned:
                message = f"for some points, {guess}"
                warn(self._worded(with_advice(BallparkWarning, message, Advice.REFUSE_BALLPARK)))
                self._warned.add(guess)

    def _apply(
        self, inverse: bool, coordinates: tuple[Any, ...], errors: str, out: Any
    ) -> tuple[Any, ...]:
        """Transform points that have no dates. Scalars and short arrays take a shorter way."""
        kernel = self._kernel(inverse, len(coordinates))
        is_plain = errors == "nan" and out is None
        if is_plain and type(coordinates[0]) is np.ndarray:
            if results := blocks.run_short(kernel, coordinates):
                return results
        elif is_plain and SCALAR_TYPES.issuperset(map(type, coordinates)):
            try:
                return kernel.point(coordinates)
            except (TypeError, OverflowError):  # an integer beyond doubles, refused clearly below
                pass
        return self._apply_in_containers(
            Variant(inverse, len(coordinates)), coordinates, errors, out
        )

    def _apply_with_dates(
        self,
        inverse: bool,
        coordinates: tuple[Any, ...],
        epoch: Any,
        epoch_range: tuple[float, float],
        errors: str,
        out: Any,
    ) -> tuple[Any, ...]:
        if epoch_range == EPOCH_RANGE:
            _check_epoch(epoch)
        self._kernel(inverse, len(coordinates), epoch_range)
        variant = Variant(inverse, len(coordinates), epoch_range)
        return self._apply_in_containers(variant, (*coordinates, epoch), errors, out)

    def _apply_in_containers(
        self, variant: Variant, values: tuple[Any, ...], errors: str, out: Any
    ) -> tuple[Any, ...]:
        raises = one_of("errors", errors, ("nan", "raise")) == "raise"
        units = self._plan.coordinate_kinds(variant.inverse)[0].units[: variant.dimensions]
        known_units = units[: units.index(None)] if None in units else units
        function = partial(_run, self, variant[:3], raises)
        return containers.apply(function, values, variant.dimensions, out, known_units)


def shown_system(end: Projection | str) -> str:
    """Return an end for `repr`. A projection's own would lose its datum."""
    if isinstance(end, Projection) and (definition := definition_of(end)) is not None:
        return f"{'from_proj' if is_proj_string(definition) else 'from_crs'}({definition!r})"
    return repr(end)


def _run(
    transformer: Transformer, call: tuple[Any, ...], raises: bool, *values: Any, out: Any = None
) -> tuple[Any, ...]:
    """Run a transformer on plain scalars or arrays. `call` is the arguments of its `_kernel`."""
    kernel = transformer._kernel(*call)
    try:
        if raises:
            return run_or_raise(kernel, values, out, str)
        return blocks.run(kernel, values, out)
    except DomainError as error:  # its point lacks the height and the date, which may be to blame
        at = tuple(slice(k, k + 1) for k in error.index)
        point = tuple(float(np.ravel(column[at])[0]) for column in blocks.broadcast(values))
        refuses_guesses = transformer.ballpark == "raise"
        reason = reason_for(transformer._plan, Variant(*call), refuses_guesses, point)
        raise DomainError(error.point, error.index, reason) from None
    finally:
        transformer._warn_if_ballpark()
