"""All work between coordinate systems. To follow a transformer to its kernel, read in this order.

1. `transformer` is the public class, and `systems` reads its source and its target.
2. `database` lists the coordinate operations between them, as PROJ pipelines.
3. `operation_steps` puts auxproj's own projections at the ends of each pipeline.
4. `compiler` and `step_readers` turn a pipeline into the formulas in `steps`.
5. `candidates` sorts out which operations can run with the grids that `grid_search` finds.
6. `systems_plan` joins those into one route, and `plan` makes the kernel that runs it.

The layers above import only `interface`.
"""
