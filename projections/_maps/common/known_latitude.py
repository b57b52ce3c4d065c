"""A way for an inverse to hand the frame a geographic latitude that it already knows in degrees.

An `InverseResult` holds an auxiliary latitude η, with an object that converts η to the geographic
latitude φ. Some inverses find φ itself, in degrees. Converting its sine and cosine back to degrees
would cost an arctangent, so they supply a converter that simply returns what they found.
"""

from typing import NamedTuple, cast

from auxcore._formula_api import Angle, AuxiliaryLatitude, Namespace, Real


class _KnownLatitude(NamedTuple):
    """The two methods of `AuxiliaryLatitude` that the frame calls. Both ignore η."""

    phi: Angle
    degrees: Real

    def geographic(self, xp: Namespace, eta: Angle) -> Angle:
        return self.phi

    def to_geographic(self, xp: Namespace, eta: Angle) -> Real:
        return self.degrees


def known_latitude(phi: Angle, degrees: Real) -> AuxiliaryLatitude:
    """Return the `latitude` of an `InverseResult`, from φ as a sine and cosine and in degrees.

    A caller needs only one of the two forms, and compiled code does not compute the other.
    """
    return cast(AuxiliaryLatitude, _KnownLatitude(phi, degrees))


def latitude_in_degrees(xp: Namespace, degrees: Real) -> tuple[Angle, AuxiliaryLatitude]:
    """Return the `eta` and the `latitude` of an `InverseResult`, from φ in degrees alone."""
    phi = Angle.latitude(xp, degrees)
    return phi, known_latitude(phi, degrees)


def latitude_of_angle(xp: Namespace, phi: Angle) -> tuple[Angle, AuxiliaryLatitude]:
    """Return the same, from a sine and a cosine whose squares add up to 1 but for rounding."""
    return phi, known_latitude(phi, xp.degrees_of_latitude(*phi))
