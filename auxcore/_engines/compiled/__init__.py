"""The Numba engine.

A formula is run once on stand-ins for SIMD registers, which record it as LLVM vector instructions
(`registers`, `elementary`, `loop`). Numba compiles these and wraps them for Python (`kernel`), and
the machine code is kept on disk (`cache`). The loop is thus vectorised by construction, and its
roundings do not depend on what an optimiser chose to fuse.
"""
