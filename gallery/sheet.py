"""All the projections on one sheet, each under the name of its class."""

from drawing import example_map, figure, panels, save

ROWS = (
    ("eqearth", "robin", "moll", "sinu"),
    ("eqc", "cea", "aea", "lcc", "eqdc"),
    ("laea", "aeqd", "ortho", "nsper", "geos", "poly"),
    ("stere", "stere-oblique", "sterea", "somerc", "krovak", "ob_tran"),
    ("merc", "webmerc", "tmerc", "cass", "omerc", "col_urban"),
)

fig = figure(12, 9.6)
strips = fig.subfigures(len(ROWS), height_ratios=(8, 8, 10, 10, 10))
for strip, names in zip(strips, panels(ROWS), strict=False):
    for k, name in enumerate(panels(names)):
        ax = strip.add_subplot(1, len(names), k + 1, anchor="N")
        world = example_map(name, ax, labels=False)
        ax.set_title(type(world.projection).__name__, y=1, size=9)
save(fig, "sheet")
