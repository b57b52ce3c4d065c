"""`from_pipeline` beside pyproj's."""

import contextlib
import random
import subprocess
import sys
import warnings

import numpy as np
import pyproj
import pytest

from projections import Transformer
from tests.grid_files import patch, write_ntv2

LON, LAT, H = np.random.default_rng(0).uniform((5, 46, -100), (11, 52, 3000), (20, 3)).T
PLACES, METRES = (LON, LAT, H), (LON * 7e4, LAT * 1e5, H)
SPACE = LON * 5e5, LAT * 1e4, H + 4.8e6
SHIFT = "cart ellps=intl | helmert x=-87 y=-98 z=-121 | inv cart ellps=WGS84"
SET_HEIGHT_ASIDE = "push v_4 | set v_4=500 | axisswap order=1,2,4,3"
SET_HEIGHT_ASIDE_BACKWARDS = "axisswap order=1,2,4,3 | set v_4=500 | pop v_4"


def pipeline(steps, shared=""):
    """Spell out "a x=1 | inv b" as PROJ's pipeline."""
    stages = (f"proj={step.strip()}".replace("proj=inv ", "inv proj=") for step in steps.split("|"))
    return " step ".join([f"proj=pipeline {shared}", *stages])


def agree(string, point, engine="numpy"):
    ours = Transformer.from_pipeline(string, engine=engine)
    theirs = pyproj.Transformer.from_pipeline(string)
    for given in point, point[:2]:
        there = theirs.transform(*given)
        back = theirs.transform(*there, direction="INVERSE")
        for got, expected in (ours.forward(*given), there), (ours.inverse(*there), back):
            assert np.isfinite(expected).all()
            for k, (a, b) in enumerate(zip(got, expected, strict=True)):
                assert a == pytest.approx(b, abs=1e-9 if k < 2 and max(abs(b)) < 400 else 1e-4)


CASES = [
    ("proj=noop", PLACES),
    ("+proj=utm +zone=32", PLACES),
    ("+proj=utm +zone=32 +ellps=intl +inv", METRES),
    ("+proj=merc +R=6371000 +units=km", PLACES),
    ("+proj=helmert +x=1 +dx=0.1 +t_epoch=2000", SPACE),
    ("+proj=merc +ellps=intl +units=km +vunits=ft", PLACES),
    (pipeline("inv merc to_meter=2 vto_meter=3 | cart"), METRES),
    ("+proj=unitconvert +xy_in=deg +xy_out=rad", PLACES),
    ("+proj=unitconvert +xy_in=rad +xy_out=grad", PLACES),
    ("+proj=unitconvert +xy_in=grad +xy_out=deg", PLACES),
    ("+proj=unitconvert +xy_in=0.5 +xy_out=ft +z_in=km +z_out=us-ft", METRES),
    ("+proj=unitconvert +xy_out=km", METRES),
    ("+proj=axisswap +order=2,1", PLACES),
    ("+proj=axisswap +order=-2,1,-3,4", METRES),
    ("+proj=axisswap +axis=swd", METRES),
    ("+proj=geogoffset +dlon=3 +dlat=-4 +dh=5", PLACES),
    ("+proj=longlat +ellps=clrk80ign +pm=paris", PLACES),
    (pipeline("utm zone=32"), PLACES),
    (pipeline("merc"), PLACES),
    (pipeline("inv utm zone=32 | utm zone=33", "ellps=bessel"), METRES),
    (pipeline("inv utm | utm zone=33 ellps=intl", "ellps=bessel zone=32"), METRES),
    (pipeline("inv utm zone=32 | merc", "a=6378000 rf=300"), METRES),
    (pipeline("inv tmerc | merc ellps=intl", "R=6378000"), METRES),
    (pipeline("inv utm zone=32 | axisswap order=2,1"), METRES),
    (pipeline("axisswap order=2,1 | utm zone=32"), (LAT, LON, H)),
    (pipeline("utm zone=32 axis=wsu"), PLACES),
    (pipeline("tmerc lon_0=7 pm=paris units=us-ft x_0=100"), PLACES),
    (pipeline("inv longlat pm=rome | utm zone=33"), PLACES),
    (pipeline("cart | helmert x=5 y=7 | unitconvert xy_in=m xy_out=km"), PLACES),
    (pipeline(SHIFT), PLACES),
    (pipeline(f"push v_3 | {SHIFT} | pop v_3"), PLACES),
    (pipeline(f"push v_1 v_2 | {SHIFT} | pop v_1 v_2"), PLACES),
    (pipeline(f"inv utm zone=32 | push v_1 | {SHIFT} | pop v_1 | merc"), METRES),
    (pipeline(f"push v_3 omit_inv | {SHIFT} | pop v_3 omit_inv"), PLACES),
    (pipeline("push v_1 | axisswap order=2,1 | pop v_1"), METRES),
    (pipeline(f"{SET_HEIGHT_ASIDE} | {SHIFT} | {SET_HEIGHT_ASIDE_BACKWARDS}"), PLACES),
    (pipeline("pop v_1 omit_inv | helmert x=1"), METRES),
    (pipeline("geogoffset dlon=9 omit_fwd | geogoffset dlat=9 omit_inv | merc"), PLACES),
    (pipeline("inv geogoffset dlon=9 omit_fwd | merc"), PLACES),
    (pipeline("set v_4=2020 | helmert dx=1 t_epoch=2000 | set v_4=2010"), SPACE),
    (pipeline("geogoffset dlon=9 omit_fwd=T | geogoffset dlat=9 omit_inv=true | merc"), PLACES),
    (pipeline("set v_3=7 | cart"), PLACES),
    ("+proj=affine +xoff=5 +yoff=-6 +zoff=7 +s11=0.9 +s12=0.1 +s21=-0.2 +s23=3 +s31=1e-4", METRES),
    ("+proj=affine +s11=2 +s33=-1", METRES),
    (pipeline("affine xoff=0.01 s12=0.001 | utm zone=32"), PLACES),
    (pipeline("inv utm zone=32 | affine yoff=0.001 s11=1.01"), METRES),
    (pipeline("utm zone=32 units=ft | inv affine xoff=100 s21=0.5"), PLACES),
    ("+proj=vertoffset +lat_0=47 +lon_0=8 +dh=-0.2 +slope_lat=-2 +slope_lon=3", PLACES),
    (pipeline("inv vertoffset lat_0=47 lon_0=8 slope_lon=3 | cart", "ellps=bessel"), PLACES),
    ("+proj=molodensky +ellps=intl +da=-251 +df=-1.4e-5 +dx=-87 +dy=-98 +dz=-121", PLACES),
    ("+proj=molodensky +abridged +da=251 +df=1.4e-5 +dx=87 +dy=98 +dz=121 +ellps=WGS84", PLACES),
    ("+proj=geoc +ellps=intl", PLACES),
    (pipeline("inv geoc | utm zone=32"), PLACES),
    ("+proj=geocent +ellps=intl", PLACES),
    ("+proj=geocent +datum=WGS84 +units=km", PLACES),
    ("+proj=cart +ellps=intl +to_meter=0.3", PLACES),
    (pipeline("cart | topocentric lon_0=8 lat_0=49 h_0=300", "ellps=intl"), PLACES),
    ("+proj=topocentric +X_0=4e6 +Y_0=5e5 +Z_0=4.9e6 +ellps=WGS84", SPACE),
    (pipeline("inv topocentric lon_0=8 lat_0=49 | inv cart"), (LON * 1e3, LAT * 1e3, H)),
    (pipeline("inv tmerc | merc", "lon_0=9"), METRES),
    (pipeline("geogoffset dlon=-90000 | longlat lon_wrap=180"), PLACES),
]


@pytest.mark.parametrize(("string", "point"), CASES, ids=[string for string, _ in CASES])
def test_agreement_with_pyproj(string, point):
    agree(string, point)


@pytest.mark.parametrize(
    "codes",
    [
        *((4326, code) for code in (27700, 31370, 3857, 2263, 27572, 4807, 2053, 4301, 4978)),
        (23031, 32631),
        (4979, 4978),
        (4247, 4189),
        (4120, 4121),
        (7912, 7931),
        (4807, 4275),
    ],
    ids=str,
)
def test_the_pipelines_that_proj_writes(codes):
    with warnings.catch_warnings(action="ignore"):
        best = pyproj.transformer.TransformerGroup(*codes).transformers[0]
        west, south, east, north = best.area_of_use.bounds if best.area_of_use else (0, 0, 9, 9)
        lon, lat = np.linspace(west, east, 9)[1:-1], np.linspace(south, north, 9)[1:-1]
        point = (*pyproj.Transformer.from_crs(4326, codes[0]).transform(lat, lon), H[:7])
    for string in best.definition, best.to_proj4(pretty=True):
        agree(string, point)


@pytest.mark.parametrize(("epoch", "north"), [(None, 0), (2005, 5)])
def test_pop_restores_the_date(epoch, north):
    steps = "push v_4 | set v_4=2020 | helmert dx=1 | pop v_4 | helmert dy=1"
    t = Transformer.from_pipeline(pipeline(steps, "t_epoch=2000"), engine="numpy")
    assert t.forward(0, 0, 0, epoch=epoch) == (20, north, 0)


def test_grids(tmp_path, engine):
    (folder := tmp_path / "my grids").mkdir()
    small = write_ntv2(tmp_path / "small.gsb", patch(4, 45, 8, 53, seed=1))
    large = write_ntv2(folder / "large one.gsb", patch(0, 40, 15, 55))
    for names in f'"{large}"', f'"{small},{large}"', f"@absent.gsb,{small},null", "@null":
        agree(f"+proj=hgridshift +grids={names}", PLACES, engine)
    agree(pipeline(f'inv hgridshift grids="{large}" | utm zone=32'), PLACES)
    outside = Transformer.from_pipeline(f"+proj=hgridshift +grids={small}", engine=engine)
    assert np.isnan(outside.forward(9, 50, 0)).all()
    with pytest.raises(ValueError, match=r"absent\.gsb is not found"):
        Transformer.from_pipeline(f"+proj=hgridshift +grids={small},absent.gsb")


@pytest.mark.parametrize(
    ("string", "message"),
    [
        *(
            (pipeline(f"noop | {name}"), f"proj={name}")
            for name in ("defmodel", "horner", "healpix")
        ),
        (pipeline("horner omit_fwd"), "proj=horner"),
        (pipeline("noop | pipeline"), "proj=pipeline"),
        ("+proj=helmert +rx=1", "convention"),
        ("+proj=helmert +theta=1", "theta"),
        ("+proj=set +v_1=0", "v_1"),
        *((f"+proj={name}", "needs .grids") for name in ("vgridshift", "gridshift", "deformation")),
        ("+proj=tinshift", "needs .file"),
        ("+proj=hgridshift +grids=null +t_epoch=2000 +t_final=2010", "t_epoch"),
        ("+proj=gridshift +grids=null +interpolation=bicubic", "bicubic"),
        ("+proj=xyzgridshift +grids=null +grid_ref=output", "grid_ref"),
        ("+proj=deformation +grids=null", "either .dt"),
        ("+proj=deformation +grids=null +dt=1 +t_epoch=2000", "either .dt"),
        ("+proj=deformation +xy_grids=a +z_grids=b +dt=1", "xy_grids"),
        ("+proj=molodensky +dx=1 +dy=1 +dz=1 +da=1", "needs .df"),
        ("+proj=affine +s11=0", "no inverse"),
        ("+proj=affine +tscale=2", "tscale"),
        ("+proj=topocentric +lon_0=1", "lat_0"),
        ("+proj=topocentric +X_0=1 +Y_0=1", "Z_0"),
        ("+proj=topocentric +X_0=1 +Y_0=1 +Z_0=1 +h_0=1", "h_0"),
        (pipeline("geogoffset dlon=9 omit_fwd=F"), "omit_fwd"),
        (pipeline("inv tmerc | cart", "lon_0=9"), "lon_0=9 is given to all steps.*cart"),
        (pipeline("cart | topocentric", "lon_0=9 lat_0=50"), "lon_0=9 is given to all steps"),
        (pipeline("merc | helmert x=1", "units=km"), "units=km is given to all steps"),
        ("+proj=unitconvert +xy_in=deg +xy_out=m", "angles and lengths"),
        ("+proj=axisswap +order=1,1", "axisswap"),
        ("+proj=axisswap +order=1,2,4,3", "must follow"),
        ("+proj=merc +towgs84=1,2,3", "towgs84"),
        ("+proj=merc +step +proj=noop", "proj=pipeline"),
        (pipeline("merc | merc"), "follows one that gives"),
        (pipeline("merc lon0=1"), "lon0"),
        (pipeline("merc", "elps=intl"), "elps"),
        ("+proj=pipeline", "steps"),
        ("EPSG:1314", "proj="),
        ("", "proj="),
    ],
)
def test_what_cannot_run_is_refused_by_name(string, message):
    with pytest.raises(ValueError, match=message):
        Transformer.from_pipeline(string)


def test_pyproj_is_not_imported():
    program = f"""if True:
        import sys, projections as P
        P.Transformer.from_pipeline({pipeline(SHIFT)!r}, engine="numpy").forward(1, 2)
        t = P.Transformer(P.utm(32), P.Mercator(), engine="numpy")
        t.bounds(0, 0, 1, 1), repr(t), t.operations
        P.Transformer("+proj=utm +zone=32", "+proj=merc", engine="numpy").inverse(1, 2)
        sys.exit("pyproj" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


_WORDS = sorted({word for string, _ in CASES for word in string.split()})
_WORDS += ["exact", "convention=position_vector", "rx=1", "proj=molobadekas", "proj=hgridshift"]
_VALUES = ["", "0", "-1", "1e308", "1e-320", "-1e6", "1e49", "nan", "inf", "1/0", '"', ",", "@"]
_VALUES += ['""', "rad", "deg", "null", "3,1,2", "90", "\0", "é", "9" * 400, "-", "1d2'", "1e-49"]


def mangled(rng):
    """Return a pipeline with a few of its words changed."""
    words = rng.choice(CASES)[0].split()
    for _ in range(rng.randint(1, 4)):
        k, other = rng.randrange(len(words) + 1), rng.choice(_WORDS)
        name = rng.choice([*words[k : k + 1], other, "grids"]).partition("=")[0]
        step = ["step", *rng.choice(CASES)[0].split(" step ")[-1].split()]
        new = rng.choice([[], [other], [f"{name}={rng.choice(_VALUES)}"], [name], step])
        words[k : k + rng.randint(0, 1)] = new
    return " ".join(words)


def runs_or_is_refused(string, engine="numpy"):
    """Return whether it runs."""
    t = None
    with (
        warnings.catch_warnings(action="ignore", category=UserWarning),
        contextlib.suppress(ValueError),
    ):
        t = Transformer.from_pipeline(string, engine=engine)
    for function in (t.forward, t.inverse) if t else ():
        results = np.array(function([8, 5e5, np.inf], [50, 5e6, 0], 10))
        assert (np.isfinite(results).all(0) | np.isnan(results).all(0)).all(), string
    return t is not None


def test_any_text_runs_or_is_a_value_error():
    rng = random.Random(0)
    assert 50 < sum(runs_or_is_refused(mangled(rng)) for _ in range(1000)) < 950
