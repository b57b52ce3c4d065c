"""What `projections` imports to write formulas: numbers, angles, latitudes and geodesics.

This module and `_runtime` are the only private modules of auxcore that `projections` may import.
"""

from typing import TYPE_CHECKING

from auxcore._angles import (
    Angle,
    Complex,
    ComplexAngle,
    Split,
    checked_latitude,
    hypotenuse_parts,
    wrap_longitude,
)
from auxcore._astroid import astroid_root
from auxcore._ellipsoid import authalic_radius, meridian_degree, meridian_ellipse
from auxcore._engines.decimals import precisely
from auxcore._engines.duals import Duals
from auxcore._engines.horner import Polynomial, horner
from auxcore._engines.namespace import (
    ArrayRef,
    CallersArray,
    CallersArrayRef,
    GatherArray,
    Mask,
    Namespace,
    Real,
    Signal,
    Table,
    map_leaves,
)
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.auxiliary import (
    AuxiliaryLatitude,
    BySeries,
    Geographic,
    auxiliary,
    by_formula,
)
from auxcore._latitudes.gauss import GaussSphere
from auxcore._latitudes.radial import (
    chi_of_psi,
    chi_of_rho,
    psi,
    rho_chi,
    rho_xi_over_cos,
    rho_xi_squared,
    xi_of_rho_squared,
)
from auxcore._series.fourier import ComplexSeries, LatitudeConversion, reversible_limit
from auxcore._shape import MeridianEllipse

# Few projections need geodesics, so their modules load only when one of these names is imported.
if TYPE_CHECKING:
    from auxcore._lines.arcs import (
        GeodesicConstants,
        GreatCircleArc,
        ParametricLatitude,
        check_flattening,
        geodesic_constants,
        with_exact_spread,
    )
    from auxcore._lines.direct import GeodesicLine, solve_direct
    from auxcore._lines.geodesics import direct_in_degrees, inverse_in_degrees
    from auxcore._lines.inverse import Endpoints, solve_inverse
else:

    def __getattr__(name):
        if name in __all__:
            from auxcore._lines import arcs, direct, geodesics, inverse

            for module in arcs, direct, inverse, geodesics:
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Angle",
    "ArrayRef",
    "AuxiliaryLatitude",
    "BySeries",
    "CallersArray",
    "CallersArrayRef",
    "Complex",
    "ComplexAngle",
    "ComplexSeries",
    "Duals",
    "Endpoints",
    "GatherArray",
    "GaussSphere",
    "GeodesicConstants",
    "GeodesicLine",
    "Geographic",
    "GreatCircleArc",
    "LatitudeConversion",
    "Mask",
    "MeridianEllipse",
    "Namespace",
    "ParametricLatitude",
    "Polynomial",
    "Real",
    "Scalars",
    "Signal",
    "Split",
    "Table",
    "astroid_root",
    "authalic_radius",
    "auxiliary",
    "by_formula",
    "check_flattening",
    "checked_latitude",
    "chi_of_psi",
    "chi_of_rho",
    "direct_in_degrees",
    "geodesic_constants",
    "horner",
    "hypotenuse_parts",
    "inverse_in_degrees",
    "map_leaves",
    "meridian_degree",
    "meridian_ellipse",
    "precisely",
    "psi",
    "reversible_limit",
    "rho_chi",
    "rho_xi_over_cos",
    "rho_xi_squared",
    "solve_direct",
    "solve_inverse",
    "with_exact_spread",
    "wrap_longitude",
    "xi_of_rho_squared",
]
