"""All the projections on one sheet, each under the name of its class."""

from drawing import example_map, figure, panels, save

ROWS = (
    ("eqearth", "robin", "natearth", "wintri"),
    ("moll", "hammer", "aitoff", "sinu"),
    ("eck4", "eck6", "igh", "mill"),
    ("eqc", "cea", "aea", "lcc", "eqdc", "lcca"),
    ("laea", "aeqd", "ortho", "nsper", "geos", "poly"),
    ("stere", "stere-oblique", "sterea", "gnom", "bonne", "ob_tran"),
    ("merc", "webmerc", "tmerc", "zoned", "cass", "omerc"),
    ("somerc", "krovak", "labrd", "nzmg", "tunisia", "col_urban"),
)

fig = figure(12, 15)
strips = fig.subfigures(len(ROWS), height_ratios=(8, 8, 8, 8, 10, 10, 10, 10))
for strip, names in zip(strips, panels(ROWS), strict=False):
    for k, name in enumerate(panels(names)):
        ax = strip.add_subplot(1, len(names), k + 1, anchor="N")
        world = example_map(name, ax, labels=False)
        ax.set_title(type(world.projection).__name__, y=1, size=9)
save(fig, "sheet")
