"""The rules by which every step of a pipeline takes its parameters."""

from auxcore import Ellipsoid
from auxcore._runtime import number
from projections._definitions.proj_strings import ProjParameters, UnknownParameterError
from projections._frame.units import checked_magnitude
from projections._readers.proj import read_ellipsoid
from projections._transform.pipeline_text import StepDefinition, UnsupportedStepError

_IMPLIED_SHIFTS = "towgs84", "nadgrids", "geoidgrids"
_FOR_ANY_STEP = frozenset(["axis", "units", "to_meter", "vunits", "vto_meter", "z_0"])
_FOR_STEPS_WITH_ANGLES = frozenset(["lon_0", "pm", "geoc", "lon_wrap"])
"""Parameters that PROJ applies round a step of any method, if the pipeline gives them to all."""
_WITHOUT_UNITS = "affine", "axisswap", "noop", "pop", "push", "set", "tinshift", "unitconvert"
_WITHOUT_ANGLES = "deformation", "helmert", "molobadekas", "topocentric", "xyzgridshift"


class _StepParameters(ProjParameters):
    def refuse_unread(self, method: str) -> None:
        """Leave that to the function of this name below, which knows of the whole pipeline."""


def parameters_of(step: StepDefinition, warnings: list[Warning]) -> ProjParameters:
    """Return a step's own parameters, and those of the pipeline that it does not override."""
    own_names = {name for name, _ in step.parameters}
    pairs = [
        *step.parameters,
        *(pair for pair in step.global_parameters if pair[0] not in own_names),
    ]
    if {name for name, _ in pairs}.isdisjoint(("ellps", "datum", "a", "R")):
        pairs.append(("ellps", "GRS80"))  # PROJ's default in a pipeline
    parameters = _StepParameters(iter([("proj", step.name), ("step", None), *pairs]), warnings)
    for name in "omit_fwd", "omit_inv", "no_defs":
        parameters.flag(name)
    return parameters


def refuse_unread(parameters: ProjParameters, step: StepDefinition) -> None:
    """Raise for a parameter that the step did not read, unless PROJ would ignore it there too."""
    own_names = {name for name, _ in step.parameters} - {"ellps"}
    has_effect = set(_IMPLIED_SHIFTS) | {"axis"}
    if step.name not in _WITHOUT_UNITS:
        has_effect |= _FOR_ANY_STEP
        if step.name not in _WITHOUT_ANGLES:
            has_effect |= _FOR_STEPS_WITH_ANGLES
    for name in parameters.unread:
        quote = parameters.quote(name)
        if name in own_names or (name == "k_0" and "k" in own_names):
            message = f"{quote} is not a supported parameter of +proj={step.name}"
            raise UnknownParameterError(message, name if name in own_names else "k")
        if name in has_effect:
            raise UnsupportedStepError(
                f"{quote} is given to all steps, and PROJ would apply it to +proj={step.name} too: "
                "write it in the steps that it is meant for"
            )


def finite_number(parameters: ProjParameters, name: str, default: float = 0.0) -> float:
    """Read a number that is small enough to compute with."""
    value = parameters.number(name)
    return default if value is None else number(name, value, -1e50, 1e50)


def refuse_implied_shifts(parameters: ProjParameters) -> None:
    """Refuse the parameters that PROJ lets stand for further steps."""
    for name in "datum", *_IMPLIED_SHIFTS:
        if parameters.given.get(name, "@null") not in ("WGS84", "NAD83", "@null"):
            quote = parameters.quote(name)
            raise UnsupportedStepError(f"{quote} must be written as steps of its own")


def step_ellipsoid(parameters: ProjParameters) -> Ellipsoid:
    """Read the ellipsoid of a step that is not a projection."""
    refuse_implied_shifts(parameters)
    ellipsoid = read_ellipsoid(parameters)
    checked_magnitude("a", ellipsoid.a)
    return ellipsoid
