"""The six latitudes: conversions among them, and the distances and radii that depend on them.

"The paper" in these modules is C. F. F. Karney, *On auxiliary latitudes* (2024). Its symbols are φ
for the geographic latitude, β parametric, θ geocentric, μ rectifying, χ conformal and ξ authalic. ζ
and η stand for any of them, and a prime marks a colatitude: χ′ = 90° − χ.
"""
