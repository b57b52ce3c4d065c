"""Making it safe to fork while another thread is importing a package or compiling a formula.

Both take locks. A child that is forked meanwhile inherits them locked, without the thread that
would release them, and hangs. So auxproj imports and compiles only while it holds `SETUP_LOCK`, and
a fork waits until it can take that lock.
"""

# `logging` is imported for the order of the fork hooks, of which the last registered runs first.
# Ours must run before that of `logging`, which takes a lock that an import may need to finish.
import logging  # noqa: F401
import os
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import Any, Generic, TypeVar

# This module has hooks too. If it were first imported while a fork waits, the fork would run only
# its second hook, which releases a lock that the first never took. It refuses to load once Python
# is shutting down.
with suppress(RuntimeError):
    import concurrent.futures.thread  # noqa: F401

Value = TypeVar("Value")

SETUP_LOCK = threading.RLock()
_LOCKS: list[AbstractContextManager[Any]] = []
_HELD: list[AbstractContextManager[Any]] = []


def wait_also_for(lock: AbstractContextManager[Any]) -> None:
    """Make forks also wait for another package's reentrant lock, after the locks added so far."""
    with SETUP_LOCK:
        _LOCKS.append(lock)


def _acquire() -> None:
    SETUP_LOCK.acquire()
    # Any code may import Numba at any time, and it takes this lock before those that were added.
    numbas = getattr(sys.modules.get("numba.core.compiler_lock"), "global_compiler_lock", None)
    for lock in _LOCKS if numbas is None else [numbas, *_LOCKS]:
        lock.__enter__()
        _HELD.append(lock)


def _release() -> None:
    while _HELD:
        _HELD.pop().__exit__(None, None, None)
    SETUP_LOCK.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_acquire, after_in_parent=_release, after_in_child=_release)


class cached_property(Generic[Value]):
    """`functools.cached_property` without the lock that it has in Python 3.11."""

    def __init__(self, method: Callable[[Any], Value]) -> None:
        self._method, self.__doc__ = method, method.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value: Value = vars(instance).setdefault(self._method.__name__, self._method(instance))
        return value
