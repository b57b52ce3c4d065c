"""Stand-ins for private modules that an earlier release had, so that its pickles still load.

A pickled class or function, as in ``partial(TransverseMercator, lon_0=15)``, names the module that
defined it. A stand-in for that module answers with the public object of the same name.
A pickled error names its class in the same way, even if that class is private.
"""

import pkgutil
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_FORMER_MODULES = frozenset(
    f"projections.{name}"
    for name in [
        "_definitions.cf",
        "_definitions.cf.read",
        "_definitions.crs",
        "_definitions.proj",
        "_frame.declarations",
        "_frame.projection",
        "_lonlat",
        "_maps.albers",
        "_maps.azimuthal",
        "_maps.conformal_conic",
        "_maps.cylindrical",
        "_maps.oblique",
        "_maps.oblique.hotine",
        "_maps.oblique.krovak",
        "_maps.oblique.stereographic",
        "_maps.oblique.swiss",
        "_maps.survey",
        "_maps.survey.cassini",
        "_maps.survey.colombia",
        "_maps.survey.equidistant",
        "_maps.survey.polyconic",
        "_maps.transverse",
        "_maps.views",
        "_maps.views.geostationary",
        "_maps.views.orthographic",
        "_maps.views.perspective",
        "_maps.views.rotated",
        "_maps.world",
        "_maps.world.equal_earth",
        "_maps.world.equidistant_conic",
        "_maps.world.equidistant_cylindrical",
        "_maps.world.mollweide",
        "_maps.world.robinson",
        "_maps.world.sinusoidal",
        "_transform.stages",
    ]
)
_MOVED_ERRORS = {
    "LackingError": "projections._transform.pipeline_text:UnsupportedStepError",
    "OtherProjectionError": "projections._definitions.declarations:OtherProjectionError",
}


def public_object(name: str) -> object:
    """Return a public name of `projections`. It serves as a module's `__getattr__`."""
    package = sys.modules["projections"]
    if name not in package.__all__:
        raise AttributeError(f"{name!r} is not in this module, nor a public name of projections")
    return getattr(package, name)


def _moved_object(name: str) -> object:
    if name in _MOVED_ERRORS:
        return pkgutil.resolve_name(_MOVED_ERRORS[name])
    return public_object(name)


class _StandInImporter:
    """Finds and loads the stand-ins. Python asks it only for modules that are not on disk."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _FORMER_MODULES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an ordinary, empty module."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _moved_object


def install() -> None:
    """Make the former modules importable."""
    sys.meta_path.append(_StandInImporter())
