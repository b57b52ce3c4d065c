"""pyproj's `Transformer`: its constructors, its methods and the attributes that describe it."""

import dataclasses
import math
import warnings
from collections.abc import Iterator
from itertools import chain, islice
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import SCALAR_TYPES, Kernel, cached_property, integer, require, restore
from projections._definitions.proj_strings import (
    is_proj_string,
    parameters_by_name,
    split_parameters,
)
from projections._transform.interface import operation_name
from projections.compat._adapter import Call, PyprojAdapter
from projections.compat._build_adapter import adapter_for_crs, adapter_for_pipeline, with_xy_order
from projections.compat._containers import pack_results, read_coordinates, run_short
from projections.compat._lenient_reading import read_leniently
from projections.compat._pyproj_types import (
    pyproj_error,
    pyproj_transformer_class,
    reraise_as,
    unsupported_error,
)
from projections.compat._transform_bounds import transform_bounds

_DIRECTIONS = "FORWARD", "INVERSE", "IDENT"
_ALWAYS_XY_REMARK = " (with axis order normalized for visualization)"
"""What newer versions of PROJ add to the name of an operation under `always_xy`."""
_ITRANSFORM_BATCH_SIZE = 64
"""How many points `itransform` reads ahead, as in pyproj."""


class FactoryCall(NamedTuple):
    """The call that made a `Transformer`, from which it is printed, pickled and described."""

    method: str
    """Either "from_crs" or "from_pipeline"."""
    arguments: dict[str, Any]


def _direction_name(direction: Any) -> str:
    """Return the name of a `pyproj.enums.TransformDirection`, or of a string in any case."""
    name = getattr(direction, "value", direction)
    if isinstance(name, str):
        name = name.upper()
    if name not in _DIRECTIONS:
        raise ValueError(f"Invalid value: direction={direction!r} is not one of {_DIRECTIONS}")
    return str(name)


def _checked_call(direction: Any, radians: Any, has_height: bool, has_time: bool) -> Call:
    return Call(_direction_name(direction), bool(radians), has_height, has_time)


def _looked_up(name: str) -> Any:
    """Return a property that is taken from pyproj's own transformer, and transforms no point."""
    return property(attrgetter(f"_pyproj_transformer.{name}"), doc=f"pyproj's `{name}`.")


def _as_crs(definition: Any) -> Any:
    """Return the `pyproj.CRS` of a definition, which may be a `Proj` of this package."""
    if isinstance(definition, Transformer):
        definition = getattr(definition, "crs", definition)
    return require("pyproj").CRS.from_user_input(definition)


def _described_operation(name: str, arguments: dict[str, Any]) -> Any:
    """Return pyproj's transformer for one of the operations that `from_crs` chooses from."""
    options = {key: arguments[key] for key in ("crs_from", "crs_to", "always_xy", "authority")}
    with warnings.catch_warnings(action="ignore"):  # it warns of missing grids again
        group = require("pyproj.transformer").TransformerGroup(**options)
    for transformer in group.transformers:
        if operation_name(transformer.description.removesuffix(_ALWAYS_XY_REMARK)) == name:
            return transformer
    raise unsupported_error(f"describing {name!r}, which pyproj does not list")


class Transformer:
    """A replacement for `pyproj.Transformer`.

    Make one with `from_crs`, `from_proj` or `from_pipeline`. The attributes that only describe it,
    such as `source_crs`, `accuracy` and `to_wkt`, are looked up by pyproj.

    >>> t = Transformer.from_crs("EPSG:4326", "EPSG:3857", always_xy=True)
    >>> t.transform([1, 1], [0, 95])
    ([111319.49079327357, inf], [0.0, inf])
    """

    _adapter: PyprojAdapter
    _factory_call: FactoryCall
    _kernels: dict[tuple[Any, ...], Kernel]
    """The adapter's kernels, by the fields of their `Call` just as the caller wrote them."""

    has_inverse = True
    is_network_enabled = False
    accuracy = _looked_up("accuracy")
    area_of_use = _looked_up("area_of_use")
    description = _looked_up("description")
    operations = _looked_up("operations")
    remarks = _looked_up("remarks")
    scope = _looked_up("scope")
    source_crs = _looked_up("source_crs")
    target_crs = _looked_up("target_crs")
    to_json = _looked_up("to_json")
    to_json_dict = _looked_up("to_json_dict")
    to_proj4 = _looked_up("to_proj4")
    to_wkt = _looked_up("to_wkt")

    def __init__(self, transformer_maker: None = None) -> None:
        message = "Transformer must be initialized using: 'from_crs' or 'from_pipeline'."
        raise pyproj_error("ProjError", message)

    @staticmethod
    def _create(adapter: PyprojAdapter, factory_call: FactoryCall) -> "Transformer":
        """Make an instance without `__init__`, which raises as pyproj's does."""
        transformer = object.__new__(Transformer)
        transformer._adapter = adapter
        transformer._factory_call = factory_call
        transformer._kernels = {}
        return transformer

    @staticmethod
    def from_crs(
        crs_from: Any,
        crs_to: Any,
        always_xy: bool = False,
        area_of_interest: Any = None,
        authority: str | None = None,
        accuracy: float | None = None,
        allow_ballpark: bool | None = None,
        force_over: bool = False,
        only_best: bool | None = None,
    ) -> "Transformer":
        """Return the transformer between two CRSs, each in its own axis order. It needs pyproj.

        A ballpark shift gives a warning unless `allow_ballpark` is True.
        """
        source, target = _as_crs(crs_from), _as_crs(crs_to)
        options: dict[str, Any] = {
            "always_xy": always_xy,
            "area_of_interest": area_of_interest,
            "authority": authority,
            "accuracy": accuracy,
            "allow_ballpark": allow_ballpark,
            "force_over": force_over,
            "only_best": only_best,
        }
        with reraise_as("ProjError"):
            adapter = adapter_for_crs(source, target, **options)
        arguments = {"crs_from": source.srs, "crs_to": target.srs, **options}
        return Transformer._create(adapter, FactoryCall("from_crs", arguments))

    @staticmethod
    def from_proj(
        proj_from: Any, proj_to: Any, always_xy: bool = False, area_of_interest: Any = None
    ) -> "Transformer":
        """Like `from_crs`, but it also takes pyproj's own `Proj` objects."""
        pyproj_proj = require("pyproj.proj").Proj
        if isinstance(proj_from, pyproj_proj):
            proj_from = proj_from.crs
        if isinstance(proj_to, pyproj_proj):
            proj_to = proj_to.crs
        return Transformer.from_crs(proj_from, proj_to, always_xy, area_of_interest)

    @staticmethod
    def from_pipeline(proj_pipeline: str, always_xy: bool = False) -> "Transformer":
        """Return the transformer of a pipeline. An operation's code, name or WKT needs pyproj.

        `always_xy` is only for such an operation, since a PROJ string does not name its axes.
        """
        pipeline, source, target = proj_pipeline, None, None
        arguments: dict[str, Any] = {"proj_pipeline": proj_pipeline}
        if not is_proj_string(pipeline):
            operation = pyproj_transformer_class().from_pipeline(pipeline)
            pipeline = operation.to_proj4()
            if always_xy:
                source, target = operation.source_crs, operation.target_crs
        with reraise_as("ProjError"):
            if always_xy:
                pipeline = with_xy_order(pipeline, source, target)
                arguments["always_xy"] = True
            adapter = read_leniently(adapter_for_pipeline, pipeline)
        return Transformer._create(adapter, FactoryCall("from_pipeline", arguments))

    def transform(
        self,
        xx: Any,
        yy: Any,
        zz: Any = None,
        tt: Any = None,
        radians: bool = False,
        errcheck: bool = False,
        direction: Any = "FORWARD",
        inplace: bool = False,
    ) -> tuple[Any, ...]:
        """Transform points. Each coordinate is returned in the kind of container that it came in.

        A point that fails gives infinity, or with `errcheck` a `ProjError`. `tt` is the date as a
        decimal year. `inplace` writes into those inputs that are contiguous arrays of doubles.
        """
        # This runs for every single point, so it makes no call that it can do without.
        kind_of_call = direction, radians, zz is not None, tt is not None
        try:
            kernel = self._kernels[kind_of_call]
        except (KeyError, TypeError):
            kernel = self._kernels[kind_of_call] = self._adapter.kernel(
                _checked_call(*kind_of_call)
            )
        arguments: tuple[Any, ...] = xx, yy
        is_point = type(xx) in SCALAR_TYPES and type(yy) in SCALAR_TYPES
        if zz is not None:
            arguments, is_point = (xx, yy, zz), is_point and type(zz) in SCALAR_TYPES
        if tt is not None:
            arguments, is_point = (*arguments, tt), is_point and type(tt) in SCALAR_TYPES

        if is_point:
            point = kernel.point(arguments)
            if not errcheck or point[0] != math.inf:
                return point
        elif tt is None and not inplace:
            short = run_short(kernel, arguments)
            if short is not None and not (errcheck and math.inf in short[0]):
                return short
        coordinates = read_coordinates(arguments, "ProjError")
        arrays = [coordinate.values for coordinate in coordinates]
        results = self._adapter.transform_arrays(_checked_call(*kind_of_call), arrays, errcheck)
        return pack_results(coordinates, results, inplace)

    def itransform(
        self,
        points: Any,
        switch: bool = False,
        time_3rd: bool = False,
        radians: bool = False,
        errcheck: bool = False,
        direction: Any = "FORWARD",
    ) -> Iterator[tuple[float, ...]]:
        """Yield a tuple for each point. With `switch`, y comes before x, both in and out."""
        remaining = iter(points)
        first = next(remaining, None)
        if first is None:
            raise ValueError("points must hold at least one point")
        size = len(first)
        if size not in (2, 3, 4):
            raise ValueError(f"a point must have from 2 to 4 coordinates, not {size}")
        if time_3rd and size != 3:
            raise ValueError(f"'time_3rd' is only valid for 3 coordinates, not {size}")
        # These are the arguments of `transform`, in the order of a point's coordinates.
        names = ["yy", "xx"] if switch else ["xx", "yy"]
        if time_3rd:
            names.append("tt")
        else:
            names += ["zz", "tt"][: size - 2]

        remaining = chain([first], remaining)
        while batch := list(islice(remaining, _ITRANSFORM_BATCH_SIZE)):
            arguments: dict[str, Any] = {}
            for k, name in enumerate(names):
                arguments[name] = [float(point[k]) for point in batch]
            x, y, *others = self.transform(
                **arguments, radians=radians, errcheck=errcheck, direction=direction
            )
            if switch:
                x, y = y, x
            yield from zip(x, y, *others, strict=True)

    def transform_bounds(
        self,
        left: float,
        bottom: float,
        right: float,
        top: float,
        densify_pts: int = 21,
        radians: bool = False,
        errcheck: bool = False,
        direction: Any = "FORWARD",
    ) -> tuple[float, ...]:
        """Return the bounding box of a box's corners and of `densify_pts` points on each edge.

        A box crosses the antimeridian if its first longitude exceeds its second. That holds for the
        result too.
        """
        direction = _direction_name(direction)
        box = np.array([float(left), float(bottom), float(right), float(top)])
        if not self._adapter.is_noop and direction != "IDENT":
            with reraise_as("ProjError"):
                densify_pts = integer("densify_pts", densify_pts, 0, 10_000)
                box = transform_bounds(
                    self._adapter, box, densify_pts, direction, radians, errcheck
                )
        return tuple(box.tolist())

    @cached_property
    def _pyproj_transformer(self) -> Any:
        """pyproj's transformer of the same definition. It gives metadata, and never a result."""
        method, arguments = self._factory_call
        if self._adapter.operation is not None:
            return _described_operation(self._adapter.operation, arguments)
        try:
            transformer = getattr(pyproj_transformer_class(), method)(**arguments)
        except TypeError:
            raise unsupported_error(
                "describing a pipeline with always_xy before pyproj 3.8"
            ) from None
        # If PROJ chose an operation that auxproj cannot run, the metadata would be untrue. PROJ
        # names an operation by joining the names of its steps with " + ".
        step_names = set(transformer.description.split(" + "))
        for operation in self._adapter.transformer.missing:
            if step_names.issuperset(operation.name.split(" + ")):
                raise unsupported_error(
                    f"describing this transformer: PROJ would run {operation.name!r}"
                )
        return transformer

    @property
    def definition(self) -> str:
        """The PROJ string, without its plus signs."""
        try:
            return str(self._pyproj_transformer.definition)
        except ImportError:
            pairs = split_parameters(self._factory_call.arguments["proj_pipeline"])
            return " ".join(name if value is None else f"{name}={value}" for name, value in pairs)

    @property
    def name(self) -> str:
        """PROJ's name of the method.

        It is "noop" if nothing changes, and "unknown" if the operation depends on the point.
        """
        return parameters_by_name(self.definition).get("proj") or "unknown"

    def get_last_used_operation(self) -> "Transformer":
        """Return a transformer that runs, for all points, the operation of the last point.

        As in pyproj, each thread has its own last point.
        """
        adapter = self._adapter
        operation = adapter.last_operation()
        if operation is None:
            message = (
                "Last used operation not found. This is likely due to not initiating a transform."
            )
            raise pyproj_error("ProjError", message)
        if len(adapter.transformer.operations) > 1 and not adapter.axes_only:
            adapter = dataclasses.replace(adapter, operation=operation.name)
        return Transformer._create(adapter, self._factory_call)

    def is_exact_same(self, other: Any) -> bool:
        """Tell whether another transformer was made from the same arguments."""
        if not isinstance(other, Transformer):
            return False
        return self._factory_call == other._factory_call and self == other  # noqa: SLF001

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Transformer):
            return False
        return self._adapter.equality_key == other._adapter.equality_key

    def __str__(self) -> str:
        return self.definition

    def __repr__(self) -> str:
        method, arguments = self._factory_call
        shown = (f"{name}={value!r}" for name, value in arguments.items() if value is not None)
        call = f"Transformer.{method}({', '.join(shown)})"
        return call if self._adapter.operation is None else f"<{self._adapter.operation} of {call}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._adapter.operation is not None:
            raise unsupported_error("pickling the result of get_last_used_operation")
        method, arguments = self._factory_call
        return restore, ("projections.compat", f"Transformer.{method}", arguments)
