"""Runs each page's sql blocks in order, in one psql session and a fresh database.

A text block right after an sql block is what psql must print for it.  An sql
block without one must not fail.  SQL that cannot be run is fenced as postgresql.
"""

import argparse
import difflib
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

EXAMPLE = re.compile(
    r"^```sql\n(?P<sql>.*?)^```$(?:\n+```text\n(?P<output>.*?)^```$)?", re.MULTILINE | re.DOTALL
)
FAILURE = re.compile(r"^(ERROR|FATAL|WARNING):|^invalid command", re.MULTILINE)
END_OF_EXAMPLE = "-- end of example --"


@dataclass
class Example:
    block: re.Match[str]
    printed: str

    @property
    def line(self) -> int:
        return self.block.string.count("\n", 0, self.block.start()) + 1

    def complaint(self) -> str:
        if self.block["output"] is None:
            return self.printed if FAILURE.search(self.printed) else ""
        expected = tidy(self.block["output"]).splitlines(keepends=True)
        printed = self.printed.splitlines(keepends=True)
        return "".join(difflib.unified_diff(expected, printed, "page", "psql"))


def tidy(output: str) -> str:
    """Editors drop the spaces that psql leaves at the ends of lines."""
    return "".join(line.rstrip() + "\n" for line in output.rstrip().splitlines())


def run_examples(page: str) -> list[Example]:
    blocks = list(EXAMPLE.finditer(page))
    subprocess.run(
        ["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-c", "SET client_min_messages = warning",
         "-c", "DROP DATABASE IF EXISTS page", "-c", "CREATE DATABASE page",
         "-c", r"\connect page", "-c", "CREATE EXTENSION geomq"],
        check=True,
    )
    session = subprocess.run(
        ["psql", "-Xq", "page"],
        input="".join(f"{block['sql']}\\echo '{END_OF_EXAMPLE}'\n" for block in blocks),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    *outputs, rest = session.stdout.split(END_OF_EXAMPLE + "\n")
    outputs += [f"FATAL: psql did not get this far\n{rest}"] * (len(blocks) - len(outputs))
    return [Example(block, tidy(output)) for block, output in zip(blocks, outputs)]


def with_printed_outputs(page: str, examples: list[Example]) -> str:
    for example in reversed(examples):
        if example.block["output"] is not None:
            start, end = example.block.span("output")
            page = page[:start] + example.printed + page[end:]
    return page


def check_page(path: Path, rewrite: bool) -> bool:
    page = path.read_text(encoding="utf-8")
    examples = run_examples(page)
    if rewrite:
        path.write_text(with_printed_outputs(page, examples), encoding="utf-8")
        examples = [example for example in examples if example.block["output"] is None]
    for example in examples:
        complaint = example.complaint()
        print("not ok" if complaint else "ok", f"- {path}:{example.line}")
        for line in complaint.splitlines():
            print("#", line)
    return not any(example.complaint() for example in examples)


def main() -> int:
    parser = argparse.ArgumentParser(prog="test/docs/run", description=__doc__)
    parser.add_argument("--rewrite", action="store_true", help="fill in the text blocks")
    parser.add_argument("pages", nargs="*", type=Path, help="relative to the project's root")
    arguments = parser.parse_args()
    pages = arguments.pages or [*Path().glob("README.md"), *sorted(Path("docs").glob("*.md"))]
    verdicts = [check_page(page, arguments.rewrite) for page in pages]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
