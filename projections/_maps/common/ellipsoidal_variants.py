"""The rule for +guam and +hyperbolic, two variants that PROJ has only on an ellipsoid.

On a sphere PROJ ignores these flags. So a definition that has one is read without it, with a
warning, while a constructor refuses it.
"""

from projections._definitions.declarations import ParsedDefinition
from projections._projection import Projection
from projections._warnings import DefinitionWarning


def select_variant(flag: str, definition: ParsedDefinition) -> None:
    """Turn on the variant that `flag` names. On a sphere, turn it off and warn."""
    on_ellipsoid = bool(definition["ellipsoid"].f)
    definition[flag] = on_ellipsoid
    if not on_ellipsoid:
        definition.warnings.append(
            DefinitionWarning(f"+{flag} has no effect on a sphere, and is ignored")
        )


def select_variant_if_flagged(flag: str, definition: ParsedDefinition) -> None:
    """Apply `select_variant` to a PROJ string that has the flag."""
    if flag in definition:
        select_variant(flag, definition)


def refuse_variant_on_sphere(projection: Projection, flag: str) -> None:
    """Raise `ValueError` if a projection of a sphere was constructed with the flag."""
    if getattr(projection, flag) and not projection.ellipsoid.f:
        raise ValueError(f"{flag}=True is defined only on an ellipsoid, not on a sphere")
