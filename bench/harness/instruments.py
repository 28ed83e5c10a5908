"""Clocks and gauges: repeated timing, a backend's peak memory, and pgbench."""

from __future__ import annotations

import re
import statistics
import subprocess
import threading
from collections.abc import Callable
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
        self._status = Path(f"/proc/{pid}/status")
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
            try:
                found = re.search(r"RssAnon:\s*(\d+) kB", self._status.read_text())
            except OSError:
                return
            if found:
                self.peak = max(self.peak, int(found[1]) * 1024)


def _pgbench(sql: str, *options: str) -> str:
    result = subprocess.run(
        ["pgbench", "--no-vacuum", "--protocol=prepared", "--random-seed=1", "--file=-", *options],
        input=f"\\set x random(0, 999999999)\n{sql};\n",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=True,
    )
    return result.stdout


def steady_statement_time(sql: str, seconds: int) -> float:
    """Two clients send `sql` with a random :x.  The first second warms their backends up."""
    output = _pgbench(sql, "--client=2", "--jobs=2", "--progress=1", f"--time={seconds}")
    rates = [float(rate) for rate in re.findall(r"progress: \S+ s, (\S+) tps", output)]
    return 1 / statistics.median(rates[1:])


def mean_statement_time(sql: str, statements: int) -> float:
    """One client sends `sql` with a random :x.  A mean, so that rare slow statements count."""
    output = _pgbench(sql, f"--transactions={statements}")
    return 1 / float(re.findall(r"tps = (\S+)", output)[-1])
