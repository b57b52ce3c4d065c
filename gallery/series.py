"""The second and third figures of Karney's paper, and series in n against series in e²."""

from drawing import choose, figure, save

from auxcore import truncation_error
from auxcore._series.analysis import domb_sykes, error_profile

F = 1 / 150

# The error of six harmonics, with converged coefficients and with coefficients of order 6.
fig = figure(9, 3.4)
absolute, relative = fig.subplots(1, 2)
for columns, style, label in (40, "-", "M → ∞"), (6, "--", "M = 6"):
    angles, *errors = error_profile("conformal", "geographic", F, 6, columns=columns)
    for ax, error, kind in zip((absolute, relative), errors, ("Absolute", "Relative"), strict=True):
        ax.plot(angles, error, style, label=label)
        ax.set(title=f"{kind} error of φ(χ): f = 1/150, L = 6", xlabel="χ, degrees", ylabel="ulps")
        ax.set(xlim=(0, 90), xticks=range(0, 91, 15))
absolute.legend()
save(fig, "truncation")

# Domb–Sykes plots: the ratio of successive terms tends to 1 over the radius of convergence.
fig = figure(9, 3.4)
PAIRS = {"β(μ)": ("rectifying", "parametric"), "χ(φ)": ("geographic", "conformal")}
for ax, (title, pair) in zip(fig.subplots(1, 2), PAIRS.items(), strict=True):
    orders, ratios, intercept, slope = domb_sykes(*pair)
    ax.plot(1 / orders[orders > 4], ratios[orders > 4], "o", markersize=3)
    ax.axline((0, intercept), slope=slope, color="0.4", linewidth=0.8)
    ax.set(title=f"{title}: radius of convergence {1 / intercept:.3f}", xlim=(0, 0.21))
    ax.set(xlabel="1/l", ylabel="ratio of successive terms")
save(fig, "domb_sykes")

# The error at each order, for the third flattening n and the squared eccentricity e².
fig = figure(9, 3.4)
orders = range(2, choose(11, quick=4))
PAIRS = {"μ(φ)": ("geographic", "rectifying"), "φ(χ)": ("conformal", "geographic")}
for ax, (title, pair) in zip(fig.subplots(1, 2, sharey=True), PAIRS.items(), strict=True):
    for parameter, label in ("n", "series in n"), ("e2", "series in e²"):
        errors = [truncation_error(*pair, F, order, parameter=parameter)[0] for order in orders]
        ax.semilogy(orders, errors, "o-", label=label)
    ax.axhline(1, color="0.6", linewidth=0.8)
    ax.set(title=f"{title} for f = 1/150", xlabel="order")
fig.axes[0].set_ylabel("truncation error, ulps")
ax.legend()
save(fig, "parameters")
