"""The first figure of Karney's paper: the six latitudes on an oblate and a prolate ellipsoid."""

import numpy as np
from drawing import figure, save

from auxcore import Ellipsoid, convert

SYMBOLS = {
    "geographic": "φ",
    "parametric": "β",
    "geocentric": "θ",
    "rectifying": "μ",
    "conformal": "χ",
    "authalic": "ξ",
}
SHAPES = {
    "Oblate, n = 1/3": Ellipsoid.from_axes(2, 1),
    "Prolate, n = −1/3": Ellipsoid.from_axes(1, 2),
}

beta = np.linspace(0, 90, 361)
fig = figure(9, 3.8)
for ax, (title, ellipsoid) in zip(fig.subplots(1, 2, sharey=True), SHAPES.items(), strict=True):
    for kind, symbol in SYMBOLS.items():
        ax.plot(beta, convert(beta, "parametric", kind, ellipsoid) - beta, label=f"{symbol} {kind}")
    ax.set(title=title, xlabel="β, degrees", xlim=(0, 90), xticks=range(0, 91, 15))
fig.axes[0].set_ylabel("η − β, degrees")
fig.legend(*ax.get_legend_handles_labels(), loc="outside right center")
save(fig, "latitudes")
