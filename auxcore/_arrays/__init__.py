"""Converting the caller's scalars, arrays and containers to the flat blocks that kernels take.

A call passes through two layers. `containers` takes off units, labels and masks, and puts the
labels and masks back on the results. `blocks` then broadcasts the plain arrays, cuts them into
blocks and runs the kernel on each. The other modules serve these two.
"""
