"""From the scalars, arrays and containers of callers to the flat blocks that kernels take."""
