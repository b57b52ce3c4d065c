"""pyproj's `Proj`."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from auxcore import Ellipsoid
from auxcore._runtime import cached_property, require, warn
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    is_proj_string,
    split_parameters,
    tidy_definition,
)
from projections._readers.crs import from_crs
from projections._warnings import (
    DefinitionWarning,
)
from projections.compat import _courses
from projections.compat._borrowed import borrowed, lacking, raising
from projections.compat._columns import columns
from projections.compat._course import outside
from projections.compat._factors import Factors, factors_of, is_on_sphere
from projections.compat._strings import meaning_of
from projections.compat._transformer import Transformer

_KEPT_AXES = ("tmerc", "wsu"), ("krovak", "swu")
"""pyproj keeps +axis in these cases. In most others it drops it."""
_FEET = ("ft", "us-ft", "ind-ft")


def _text(parameters: Mapping[str, Any]) -> str:
    """Return keyword parameters as a PROJ string. True or None is a flag, and False is none."""
    words = []
    for name, value in parameters.items():
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        if text != "False":
            words.append(f"+{name}" if text in ("True", "None") else f"+{name}={text}")
    return " ".join(words)


def _spelled_out(projparams: Any, keywords: dict[str, Any]) -> str | None:
    """Return a definition as a PROJ string, unless pyproj is needed to say what it means."""
    if isinstance(projparams, dict) and "proj" in projparams:
        projparams = _text(projparams)
    if not isinstance(projparams, str | None):
        return None
    text = tidy_definition(f"{projparams or ''} {_text(keywords)}")
    words = dict(split_parameters(text)) if is_proj_string(text) else {"init": None}
    return None if "init" in words else text


def _string_of(crs: Any) -> str:
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # that a string says less
        return str(crs.to_proj4() or crs.srs).replace(" +type=crs", "").strip()


def _in_metres(string: str) -> str:
    others = {
        name: value for name, value in split_parameters(string) if name not in ("units", "to_meter")
    }
    return _text(others | {"units": "m"})


class Proj(Transformer):
    """As `pyproj.Proj`. A PROJ string, a dict or keyword parameters need no pyproj.

    >>> p = Proj(proj="utm", zone=33, ellps="WGS84")
    >>> [round(metres, 3) for metres in p(15, 50)]
    [500000.0, 5538630.703]
    """

    def __init__(self, projparams: Any = None, preserve_units: bool = True, **kwargs: Any) -> None:
        if (text := _spelled_out(projparams, kwargs)) is None:
            crs = projparams.crs if isinstance(projparams, Proj) else projparams
            self.crs = require("pyproj").CRS.from_user_input(crs, **kwargs)
            self._given, text = self.crs.srs, _string_of(self.crs)
            if text.startswith("+proj=eqc") and not is_proj_string(self._given):
                text = from_crs(self.crs).to_proj()  # the string does not tell its two forms apart
            in_feet = "foot" in self.crs.axis_info[0].unit_name
        else:
            self._given, words = text, dict(split_parameters(text))
            in_feet = words.get("units") in _FEET
            if "to_meter" in words and not preserve_units:
                in_feet = "foot" in self.crs.axis_info[0].unit_name
            axis = words.get("axis", "enu")
            in_doubt = axis != "enu" and (words["proj"], axis) not in _KEPT_AXES
            if in_doubt and "axis" not in dict(split_parameters(_string_of(self.crs))):
                warn(
                    f"+axis={axis} is ignored, as pyproj.Proj ignores it; from_proj heeds it",
                    DefinitionWarning,
                )
                text = _text({name: value for name, value in words.items() if name != "axis"})
        if in_feet and not preserve_units:
            self._given = text = _in_metres(text)
            self.__dict__.pop("crs", None)
        self._recipe = "from_pipeline", {"proj_pipeline": text}
        with raising("CRSError"):
            self._meaning = meaning = meaning_of(text)
            with warnings.catch_warnings(action="ignore"):  # which the string has just given
                self._course = _courses.of_pipeline(meaning.pipeline, meaning.projection)

    @cached_property
    def crs(self) -> Any:
        """The `pyproj.CRS`."""
        return require("pyproj").CRS.from_user_input(self._given)

    @cached_property
    def srs(self) -> str:
        """The PROJ string as pyproj spells it, or without pyproj as it was given."""
        try:
            return _string_of(self.crs)
        except ImportError:
            return str(self._given)

    @cached_property
    def _described(self) -> Any:
        return require("pyproj").Transformer.from_pipeline(self.srs)

    def __call__(
        self,
        longitude: Any,
        latitude: Any,
        inverse: bool = False,
        errcheck: bool = False,
        radians: bool = False,
    ) -> tuple[Any, ...]:
        """Return x and y for longitudes and latitudes, or with `inverse` the reverse."""
        direction = "INVERSE" if inverse else "FORWARD"
        return self.transform(longitude, latitude, None, None, radians, errcheck, direction)

    def get_factors(
        self, longitude: Any, latitude: Any, radians: bool = False, errcheck: bool = False
    ) -> Any:
        """Return the scales, angles and derivatives at points, or infinity off the map.

        As in pyproj, these longitudes count from the system's own prime meridian.
        """
        _, method, projection, ellipsoid, meridian = self._meaning
        if projection is None and method not in GEOGRAPHIC_METHODS:
            raise lacking(f"get_factors for +proj={method}")
        if projection is not None and is_on_sphere(projection, method):
            ellipsoid = Ellipsoid.sphere(ellipsoid.a)
        read = columns((longitude, latitude), "ProjError")
        lon, lat = (np.degrees(column.values) if radians else column.values for column in read)
        with np.errstate(all="ignore"):
            fields = factors_of(projection, ellipsoid, lon + meridian, lat)
        bad = ~np.isfinite(fields.dx_dlam)
        if errcheck and (failed := np.flatnonzero(bad & np.isfinite(lon) & np.isfinite(lat))).size:
            raise outside("proj", tuple(float(column.values[failed[0]]) for column in read))
        kind = borrowed("proj", "Factors", Factors)
        return kind(*(read[0].like(np.where(bad, np.inf, field)) for field in fields))

    def definition_string(self) -> str:
        """Return `definition`."""
        return self.definition

    def to_latlong_def(self) -> str | None:
        """Return the PROJ string of the geographic system."""
        base = self.crs.geodetic_crs
        return str(base.to_proj4(4)) if base else None

    def to_latlong(self) -> "Proj":
        """Return the `Proj` of the geographic system."""
        return Proj(self.crs.geodetic_crs)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._given!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._given,)
