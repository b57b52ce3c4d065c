"""A disk cache, in files named by a digest of everything that went into them.

Numba's own cache watches only one source file, and does not check what it reads. Here an entry
cannot be stale, since its name changes with its sources. A damaged entry fails its checksum and is
rebuilt. Processes that race write the same content, each in one atomic step. Any failure to read or
to write only means compiling again.
"""

import contextlib
import hashlib
import os
import sys

import llvmlite

from auxcore._engines.compiled.settings import cache_folder, processor

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def digest(*sources: object) -> str:
    """Return the name for what is made from these sources by this compiler for this processor."""
    toolchain = sys.version, llvmlite.__version__, processor()
    return hashlib.sha256(repr((sources, toolchain)).encode()).hexdigest()[:32]


def _checksum(file_name: str, content: bytes) -> bytes:
    return hashlib.sha256(file_name.encode() + content).digest()


def read(file_name: str) -> bytes | None:
    """Return an entry's content, or None if there is no sound one."""
    with contextlib.suppress(OSError):
        stored = (cache_folder() / file_name).read_bytes()
        content = stored[_CHECKSUM_BYTES:]
        if stored[:_CHECKSUM_BYTES] == _checksum(file_name, content):
            return content
    return None


def write(file_name: str, content: bytes) -> None:
    """Store an entry, if the folder allows it."""
    folder = cache_folder()
    draft = folder / f"{file_name}.{os.urandom(16).hex()}.tmp"
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            draft.write_bytes(_checksum(file_name, content) + content)
            os.replace(draft, folder / file_name)
        finally:
            draft.unlink(missing_ok=True)
