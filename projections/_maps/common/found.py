"""A latitude that an inverse has found in degrees, and need not find again by an arctangent."""

from typing import NamedTuple, cast

from auxcore._formula_api import Angle, AuxiliaryLatitude, Namespace, Real


class _Found(NamedTuple):
    phi: Angle
    degrees: Real

    def geographic(self, xp: Namespace, eta: Angle) -> Angle:
        return self.phi

    def to_geographic(self, xp: Namespace, eta: Angle) -> Real:
        return self.degrees


def found(phi: Angle, degrees: Real) -> AuxiliaryLatitude:
    """Return φ in both forms, as a `Place` takes it. Compiled code drops the one left unused."""
    return cast(AuxiliaryLatitude, _Found(phi, degrees))
