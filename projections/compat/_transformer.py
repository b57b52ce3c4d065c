"""pyproj's `Transformer`: its constructors, its methods and the attributes that describe it."""

import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import SCALAR_TYPES, cached_property, integer, one_of, require, restore
from projections._definitions.proj_strings import is_proj_string, split_parameters
from projections.compat._adapter import PyprojAdapter
from projections.compat._build_adapter import adapter_for_crs, adapter_for_pipeline
from projections.compat._containers import pack_results, read_coordinates
from projections.compat._proj_string import first_values
from projections.compat._pyproj_types import pyproj_error, reraise_as, unsupported_error
from projections.compat._transform_bounds import transform_bounds

_METADATA_ATTRIBUTES = frozenset(
    {"accuracy", "area_of_use", "description", "operations", "remarks", "scope"}
    | {"source_crs", "target_crs", "to_json", "to_json_dict", "to_proj4", "to_wkt"}
)
"""The attributes that are taken from pyproj's own transformer. None of them transforms a point."""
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
    return one_of("direction", name, ("FORWARD", "INVERSE", "IDENT"))


def _as_crs(definition: Any) -> Any:
    """Return the `pyproj.CRS` of a definition, which may be a `Proj` of this package."""
    if isinstance(definition, Transformer):
        definition = getattr(definition, "crs", definition)
    return require("pyproj").CRS.from_user_input(definition)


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

    has_inverse = True
    is_network_enabled = False

    def __init__(self, transformer_maker: None = None) -> None:
        raise pyproj_error("ProjError", "make a Transformer with from_crs or from_pipeline")

    @staticmethod
    def _create(adapter: PyprojAdapter, factory_call: FactoryCall) -> "Transformer":
        """Make an instance without `__init__`, which raises as pyproj's does."""
        transformer = object.__new__(Transformer)
        transformer._adapter = adapter
        transformer._factory_call = factory_call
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

        A ballpark shift gives a warning unless `allow_ballpark` is True. `authority` is refused.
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
        pyproj = require("pyproj")
        if isinstance(proj_from, pyproj.Proj):
            proj_from = proj_from.crs
        if isinstance(proj_to, pyproj.Proj):
            proj_to = proj_to.crs
        return Transformer.from_crs(proj_from, proj_to, always_xy, area_of_interest)

    @staticmethod
    def from_pipeline(proj_pipeline: str) -> "Transformer":
        """Return the transformer of a pipeline. An operation's code, name or WKT needs pyproj."""
        pipeline = proj_pipeline
        if not is_proj_string(pipeline):
            pipeline = require("pyproj").Transformer.from_pipeline(pipeline).to_proj4()
        with reraise_as("ProjError"):
            adapter = adapter_for_pipeline(pipeline)
        arguments = {"proj_pipeline": proj_pipeline}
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
        if direction != "FORWARD":
            direction = _direction_name(direction)
        inverse = direction == "INVERSE"
        adapter = self._adapter
        point = (xx, yy) if zz is None else (xx, yy, zz)
        arguments = point if tt is None else (*point, tt)
        if zz is not None and direction != "IDENT":
            adapter.check_heights()

        # A single point needs no arrays, unless it has a date or it fails.
        if SCALAR_TYPES.issuperset(map(type, arguments)):
            if adapter.is_noop:
                return tuple(map(float, arguments))
            if tt is None and direction != "IDENT" and math.isfinite(sum(point)):
                result = adapter.transform(point, inverse, radians)
                if math.isfinite(sum(result)):
                    return tuple(map(float, result))

        coordinates = read_coordinates(arguments, "ProjError")
        arrays = [coordinate.values for coordinate in coordinates]
        if adapter.is_noop or direction == "IDENT":
            results = [array.copy() for array in arrays]
        else:
            times = None if tt is None else arrays.pop()
            results = adapter.transform_arrays(arrays, times, inverse, radians, errcheck)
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
            raise ValueError(f"time_3rd=True needs points of 3 coordinates, not {size}")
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
            inverse = direction == "INVERSE"
            with reraise_as("ProjError"):
                densify_pts = integer("densify_pts", densify_pts, 0, 10_000)
                box = transform_bounds(self._adapter, box, densify_pts, inverse, radians, errcheck)
        return tuple(box.tolist())

    @cached_property
    def _pyproj_transformer(self) -> Any:
        """pyproj's transformer of the same definition. It gives metadata, and never a result."""
        method, arguments = self._factory_call
        transformer = getattr(require("pyproj").Transformer, method)(**arguments)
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
        return first_values(self.definition).get("proj") or "unknown"

    def get_last_used_operation(self) -> "Transformer":
        """Raise `NotImplementedError`, since a transformer keeps no record of its points."""
        raise unsupported_error("get_last_used_operation")

    def is_exact_same(self, other: Any) -> bool:
        """Tell whether another transformer was made from the same arguments."""
        if not isinstance(other, Transformer):
            return False
        return self._factory_call == other._factory_call  # noqa: SLF001 (this class's own field)

    def __getattr__(self, name: str) -> Any:
        if name in _METADATA_ATTRIBUTES:
            return getattr(self._pyproj_transformer, name)
        return object.__getattribute__(self, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_METADATA_ATTRIBUTES]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Transformer):
            return False
        return self._adapter.equality_key == other._adapter.equality_key

    def __str__(self) -> str:
        return self.definition

    def __repr__(self) -> str:
        method, arguments = self._factory_call
        shown = (f"{name}={value!r}" for name, value in arguments.items() if value is not None)
        return f"Transformer.{method}({', '.join(shown)})"

    def __reduce__(self) -> tuple[Any, ...]:
        method, arguments = self._factory_call
        return restore, ("projections.compat", f"Transformer.{method}", arguments)
