"""From what callers pass, scalars to labelled and lazy arrays, to the flat blocks that kernels take."""
