"""How many threads a call may use, and sharing its work among them."""

import contextlib
import math
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import TypeVar

Task = TypeVar("Task")

_ROOT = Path("/")


def _quota_files(root: Path) -> Iterator[list[Path]]:
    """Yield the files that hold the CPU quota and period of each control group of this process.

    A group is also bound by the quotas of its ancestors, so their files are yielded too.
    """
    for line in os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines():
        _, controllers, name = line.split(":", 2)
        group = PurePosixPath(name.lstrip("/"))
        # Inside a container the process's group is mounted as the root, whatever its name is.
        for level in group, *group.parents:
            if not controllers:  # cgroups version 2
                yield [root / "sys/fs/cgroup" / level / "cpu.max"]
            elif "cpu" in controllers.split(","):  # cgroups version 1
                folder = root / "sys/fs/cgroup/cpu" / level
                yield [folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"]


@cache
def _cpu_quota(root: Path) -> int:
    """Return Linux's CPU quota as a number of CPUs, rounded up, or `sys.maxsize` if it has none."""
    cpus = sys.maxsize
    with contextlib.suppress(OSError, ValueError):
        for files in _quota_files(root):
            # A group without a quota has no such file, or gives the quota as "max" or as −1.
            with contextlib.suppress(OSError, ValueError):
                text = b" ".join(file.read_bytes() for file in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    cpus = min(cpus, math.ceil(quota / period))
    return cpus


def thread_limit() -> int:
    """Return the CPUs that this process may use, capped by its quota and by AUXPROJ_THREADS."""
    if sys.platform == "linux":
        available = min(len(os.sched_getaffinity(0)), _cpu_quota(_ROOT))
    else:
        available = os.cpu_count() or 1
    cap = os.environ.get("AUXPROJ_THREADS", "").strip()
    if not cap:
        return available
    if not cap.isdecimal() or int(cap) < 1:
        raise ValueError(f"AUXPROJ_THREADS={cap!r} must be a whole number, 1 or more")
    return min(available, int(cap))


def run_on_threads(function: Callable[[Task], None], tasks: Iterable[Task], threads: int) -> None:
    """Call a function on each task, using at most `threads` threads, including the caller's.

    The first exception stops the work and is raised in the caller. The worker threads end with the
    call, so a later fork has no pool to break. They are plain threads because an executor refuses
    work once the main thread has returned.
    """
    remaining = deque(tasks)
    failures: list[BaseException] = []

    def work() -> None:
        while not failures:
            try:
                task = remaining.popleft()
            except IndexError:
                return
            try:
                function(task)
            except BaseException as error:
                failures.append(error)

    workers: list[threading.Thread] = []
    try:
        # No thread can start while Python shuts down, or once the system's limit is reached.
        with contextlib.suppress(RuntimeError):
            while len(workers) < threads - 1 and not sys.is_finalizing():
                thread = threading.Thread(target=work)
                thread.start()
                workers.append(thread)
        work()
    finally:
        remaining.clear()
        for thread in workers:
            thread.join()
    if failures:
        raise failures[0]
