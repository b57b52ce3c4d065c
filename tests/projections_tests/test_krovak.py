"""Krovak's projection."""

import pyproj
import pytest

from projections import Krovak, from_crs


def test_krovak_refuses_what_it_would_get_wrong():
    with pytest.raises(ValueError, match="always uses Bessel"):
        Krovak(ellipsoid="GRS80").to_proj()
    with pytest.raises(ValueError, match="no larger than the Earth"):
        Krovak(modified=True, k_0=2)
    with pytest.raises(ValueError, match=r"must be 78\.5"):
        from_crs(pyproj.CRS(5514).to_wkt("WKT1_GDAL").replace("78.5", "70"))
