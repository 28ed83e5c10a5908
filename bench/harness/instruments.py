"""Clocks and gauges: repeated timing, a backend's peak memory, and pgbench."""

from __future__ import annotations

import os
import re
import statistics
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


def median_time(run: Callable[[], float], between: Callable[[], object] = lambda: None) -> float:
    """The median of up to 9 runs; 3 or more unless they would take several seconds."""
    times = [run()]
    while len(times) < 9 and sum(times) < (2.0 if len(times) < 3 else 0.5):
        between()
        times.append(run())
    return statistics.median(times)


class PeakMemory:
    """Samples a process's private memory.  The kernel's own peak would count shared buffers."""

    def __init__(self, pid: int) -> None:
        self.peak = 0
        self._pid = pid
        self._done = threading.Event()
        self._sampler = threading.Thread(target=self._sample)

    def __enter__(self) -> PeakMemory:
        self._sampler.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._sampler.join()

    def _sample(self) -> None:
        while not self._done.wait(0.005):
            self.peak = max(self.peak, _private_memory(self._pid))


def _private_memory(pid: int) -> int:
    """0 for a process that has ended."""
    try:
        found = re.search(r"RssAnon:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    except OSError:
        return 0
    return int(found[1]) * 1024 if found else 0


def _pgbench(sql: str, *options: str, setting: str = "") -> str:
    result = subprocess.run(
        ["pgbench", "--no-vacuum", "--protocol=prepared", "--random-seed=1", "--file=-", *options],
        input=f"\\set x random(0, 999999999)\n{sql};\n",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=True,
        env={**os.environ, "PGOPTIONS": setting and f"-c {setting}"},
    )
    return result.stdout


def steady_statement_time(sql: str, seconds: int, setting: str = "") -> float:
    """Two clients send `sql` with a random :x.  The first second warms their backends up."""
    output = _pgbench(
        sql, "--client=2", "--jobs=2", "--progress=1", f"--time={seconds}", setting=setting
    )
    rates = [float(rate) for rate in re.findall(r"progress: \S+ s, (\S+) tps", output)]
    return 1 / statistics.median(rates[1:])


def mean_statement_time(sql: str, statements: int) -> float:
    """One client sends `sql` with a random :x.  A mean, so that rare slow statements count."""
    output = _pgbench(sql, f"--transactions={statements}")
    return 1 / float(re.findall(r"tps = (\S+)", output)[-1])


@dataclass(frozen=True)
class PoolMemory:
    """Peaks, in bytes: of the backend that took most, and of dynamic shared memory."""

    private: int
    shared: int


def _segment_memory(pid: int) -> int:
    """What the dynamic shared memory segments that a process has mapped take, each in all."""
    paths = set(re.findall(r"/dev/shm/PostgreSQL\.\d+", Path(f"/proc/{pid}/maps").read_text()))
    return sum(os.stat(path).st_blocks * 512 for path in paths)


def pool_memory(
    sql: str, clients: int, seconds: int, backends: Callable[[], list[int]]
) -> PoolMemory:
    """Many clients send `sql` with a random :x.  `backends` lists their process ids."""
    private = shared = 0
    with ThreadPoolExecutor() as thread:
        run = thread.submit(_pgbench, sql, f"--client={clients}", f"--time={seconds}")
        while not wait([run], 0.05).done:
            for pid in backends():
                private = max(private, _private_memory(pid))
                with suppress(OSError):
                    shared = max(shared, _segment_memory(pid))
        run.result()
    return PoolMemory(private, shared)


def concurrent_statement_time(sql: str, clients: int, statements: int, seed: int) -> float:
    """As mean_statement_time, with several clients whose commits do not wait for the disk."""
    options = f"--client={clients}", "--jobs=2", f"--transactions={statements}"
    output = _pgbench(sql, *options, f"--random-seed={seed}", "options='-c synchronous_commit=off'")
    return 1 / float(re.findall(r"tps = (\S+)", output)[-1])
