"""A disk cache of machine code, in files named by a digest of everything that went into it.

Numba's own cache watches only one source file, and does not check what it reads. Here an entry
cannot be stale, since its name changes with the instructions. A damaged entry fails its checksum
and is rebuilt. Processes that race write the same content, each in one atomic step.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import uuid
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.misc.appdirs import user_cache_dir

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def digest(*sources: object) -> str:
    """Return the name for code made from these sources by this compiler for this processor."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    toolchain = sys.version, numba.__version__, llvmlite.__version__, processor
    return hashlib.sha256(repr((sources, toolchain)).encode()).hexdigest()[:32]


class DigestCache(NullCache):  # type: ignore[misc]
    """One file for one compiled function. Any failure only means compiling again."""

    def __init__(self, name: str) -> None:
        root = numba.config.CACHE_DIR or user_cache_dir(appauthor=False)
        self._path = Path(root, "auxproj", f"{name}.nbc")

    def _checksum(self, payload: bytes) -> bytes:
        return hashlib.sha256(self._path.name.encode() + payload).digest()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with contextlib.suppress(Exception):
            stored = self._path.read_bytes()
            payload = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == self._checksum(payload):
                return CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        draft = self._path.with_suffix(f".{uuid.uuid4().hex}.tmp")
        with contextlib.suppress(Exception):
            payload = numba.core.serialize.dumps(cres._reduce())
            draft.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            try:
                draft.write_bytes(self._checksum(payload) + payload)
                os.replace(draft, self._path)
            finally:
                draft.unlink(missing_ok=True)
