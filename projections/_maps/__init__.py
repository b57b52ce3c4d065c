"""One module for each projection: its formulas, its parameters, and its PROJ, EPSG and CF names.

A module has up to three parts. A class named `…Formulas` holds the constants, and is the
`RawProjection` that the frame runs. Small functions apply the rules that PROJ, EPSG or CF have for
reading and writing the method. The public class checks the parameters, declares the names, and
works out the constants. What several projections share is in `common`.

The formulas use λ for the longitude from the central meridian, and φ for the geographic latitude.
The auxiliary latitudes are β (parametric), μ (rectifying), χ (conformal), ξ (authalic) and ψ
(isometric). `radii.rho` and `radii.nu` are the radii of curvature along the meridian and across it.
A `Split` holds a number as two parts, `whole` and `rest`, to save a rounding.
"""
