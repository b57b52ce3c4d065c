"""The Numba engine, which compiles a formula to SIMD machine code.

The formula is run once on objects that stand for SIMD registers, and that record each operation as
an LLVM vector instruction (`registers`, `elementary`). A loop over the points is put round these
instructions (`loop`), and a function that Python can call round that (`entry`). Numba compiles the
result (`compiler`), and the machine code is kept on disk (`cache`). A later process only loads it
(`loader`), with Numba's llvmlite, and so saves the time of importing Numba itself.

The loop is thus vectorised by construction, and its roundings do not depend on which operations an
optimiser chose to fuse. A "lane" is the place of one point in a SIMD register.
"""
