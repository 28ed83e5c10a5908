"""Runs each function called test_* in a session of its own."""

import sys

import psycopg

import cancels
import faults
import memory
import plans
import queries
from session import Session


def main(pattern: str = "") -> int:
    failures = 0
    for module in (faults, queries, memory, plans, cancels):
        for name, test in vars(module).items():
            if not name.startswith("test_") or pattern not in name:
                continue
            title = name.removeprefix("test_").replace("_", " ")
            try:
                with Session() as session:
                    test(session)
                print(f"ok - {title}", flush=True)
            except (AssertionError, psycopg.Error) as error:
                print(f"not ok - {title}\n# {error!r}", flush=True)
                failures += 1
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
