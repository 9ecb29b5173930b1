"""Measures the reports of `dbp validate` on bugs that nobody chose: changes of one token.

    mutants.py DBP singles|pairs|known [--sample N] [--verbose] SOURCE...

docs/performance.md says what the figures mean.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, TypeVar

INCLUDE = Path(__file__).resolve().parents[2] / "include"
SHORT_RUN = ["--timeout", "1", "--patience", "2"]
CASES = 600

# Each line has a token, and then what it is changed to.
CHANGES = """
    < <= >
    <= <
    > >= <
    >= >
    == != >= <=
    != == >
    && ||
    || &&
    + -
    - +
    += =
    -= =
    0 1
    1 0 2
    '0' '1'
    '1' '0'
    deadline period
    period deadline
    wcet deadline
    m k
    k m
    uint64_t uint32_t uint16_t
    break continue
    continue break
"""
REPLACEMENTS = {line.split()[0]: line.split()[1:] for line in CHANGES.strip().splitlines()}
# Comments, directives and strings come first, so that nothing inside them is a token.
NOT_CODE = [r"/\*[\s\S]*?\*/", r"//.*", r"#.*", r'"[^"]*"']
TOKENS = [r"'.'", r"\w+", r"->|\+\+|--|&&|\|\||<<=?|>>=?", r"[-+<>=!]=", r"\S"]

Report = dict[str, Any]
Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Bug:
    source: Path
    line: int
    position: int
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line} {self.old} -> {self.new}"


def bugs_of(source: Path) -> list[Bug]:
    text = source.read_text()
    bugs = []
    for token in re.finditer("|".join(NOT_CODE + TOKENS), text):
        line = text[: token.start()].count("\n") + 1
        for new in REPLACEMENTS.get(token.group(), []):
            bugs.append(Bug(source, line, token.start(), token.group(), new))
    return bugs


class Bench:
    def __init__(self, dbp: str, scratch: Path, verbose: bool) -> None:
        self.dbp = dbp
        self.scratch = scratch
        self.verbose = verbose

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def build(self, *bugs: Bug) -> Path | None:
        text = bugs[0].source.read_text()
        for bug in sorted(bugs, key=lambda bug: -bug.position):
            text = text[: bug.position] + bug.new + text[bug.position + len(bug.old) :]
        library = self.folder() / "mutant.so"
        compiler = ["cc", "-shared", "-fPIC", "-O2", "-w", f"-I{INCLUDE}", "-x", "c", "-"]
        built = subprocess.run(
            [*compiler, "-o", library], check=False, input=text.encode(), capture_output=True
        )
        return library if built.returncode == 0 else None

    def validate(self, library: Path, *flags: str | Path, cases: int = CASES) -> Report:
        command: list[str | Path] = [self.dbp, "validate", "--json", "--library", library]
        command += [*SHORT_RUN, "--cases", str(cases), *flags]
        environment = {**os.environ, "TMPDIR": str(self.scratch)}
        ran = subprocess.run(command, check=False, capture_output=True, env=environment)
        report: Report = json.loads(ran.stdout or '{"result": "error", "findings": []}')
        return report

    def fails(self, library: Path, finding: Report) -> bool:
        """Says whether the library gets the finding's saved case wrong."""
        return bool(self.validate(library, "--replay", finding["file"])["result"] == "fail")

    def show(self, title: str, report: Report) -> None:
        if self.verbose:
            lines = [title]
            for finding in report["findings"]:
                indent = "  " if finding.get("may_follow_from") is None else "      "
                lines.append(indent + finding["summary"])
            print("\n".join(lines), flush=True)


@dataclass
class Mutant:
    """A single bug that the suite finds."""

    bug: Bug
    library: Path
    saved: Path
    report: Report


def on_all_cores(work: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, items))


def found_mutants(bench: Bench, bugs: list[Bug]) -> list[Mutant]:
    def run(bug: Bug) -> Mutant | None:
        library = bench.build(bug)
        if library is None:
            return None
        saved = bench.folder()
        report = bench.validate(library, "--save", saved)
        bench.show(str(bug), report)
        return Mutant(bug, library, saved, report)

    built = [mutant for mutant in on_all_cores(run, bugs) if mutant]
    found = [mutant for mutant in built if mutant.report["result"] == "fail"]
    print(f"{len(bugs)} changes: {len(built)} compile, and {len(found)} are found")
    return found


def share(count: int, total: int) -> str:
    return f"{count} of {total} ({100 * count / max(total, 1):.1f}%)"


def print_sizes(reports: list[Report]) -> None:
    sizes = [len(report["findings"]) for report in reports]
    print(f"  findings: {sum(sizes) / len(sizes):.2f} on average, and {max(sizes)} at most")
    claims = sum(bool(it.get("closest_rules")) and len(it["findings"]) > 1 for it in reports)
    print(f"  other rules are claimed beside another finding: {share(claims, len(reports))}")


def singles(mutants: list[Mutant]) -> None:
    alone = 0
    for mutant in mutants:
        alone += [it.get("may_follow_from") for it in mutant.report["findings"]].count(None) == 1
    print(f"  exactly one finding stands alone: {share(alone, len(mutants))}")
    print_sizes([mutant.report for mutant in mutants])


def drawn_pairs(mutants: list[Mutant], count: int) -> list[tuple[Mutant, Mutant]]:
    """Pairs of bugs on different lines of one source, each of which has a case."""
    usable = [it for it in mutants if all("file" in found for found in it.report["findings"])]
    pairs = [(one, other) for one in usable for other in usable]
    pairs = [(a, b) for a, b in pairs if a.bug.source == b.bug.source and a.bug.line != b.bug.line]
    return random.Random(1).sample(pairs, min(count, len(pairs)))


def pairs(bench: Bench, mutants: list[Mutant], count: int) -> None:
    def run(pair: tuple[Mutant, Mutant]) -> tuple[Report, int]:
        one, other = pair
        library = bench.build(one.bug, other.bug)
        assert library, "both changes compile on their own"
        report = bench.validate(library, "--save", bench.folder())
        bench.show(f"{one.bug}, and {other.bug}", report)
        shown = set()
        for finding in report["findings"]:
            if "file" in finding:
                shown.add((bench.fails(one.library, finding), bench.fails(other.library, finding)))
        return report, len(shown & {(True, False), (False, True)})

    results = on_all_cores(run, drawn_pairs(mutants, count))
    own_cases = sum(own for _, own in results)
    print(f"  bugs with a case that the other gets right: {share(own_cases, 2 * len(results))}")
    print_sizes([report for report, _ in results])


def recorded_replies(folder: Path) -> dict[str, str]:
    """Maps each request that was sent to its wrong reply, which is empty if there is none."""
    replies = {}
    for line in (folder / "dbp.record").read_text().splitlines():
        if line.startswith("requests "):
            _, prefix, *requests = line.split()
            for request in requests:
                if not request.endswith("-"):
                    replies[prefix + request[:6]] = request[7:15]
    return replies


def known(bench: Bench, mutants: list[Mutant], count: int) -> None:
    def unchanged(mutant: Mutant) -> dict[str, bool]:
        def fails(*flags: str, cases: int = CASES) -> bool:
            report = bench.validate(mutant.library, "--known", mutant.saved, *flags, cases=cases)
            if report["findings"]:
                bench.show(f"{mutant.bug} is unchanged, with {flags}", report)
            return bool(report["result"] == "fail")

        return {
            "unchanged code fails with --strict": fails("--strict"),
            "... with --strict --shard 2/3": fails("--strict", "--shard", "2/3"),
            "... with --strict and fewer cases": fails("--strict", cases=CASES // 4),
            "... with --seed 2": fails("--seed", "2"),
            "... with --seed 3": fails("--seed", "3"),
        }

    def changed(pair: tuple[Mutant, Mutant]) -> dict[str, bool]:
        old, new = pair
        library = bench.build(old.bug, new.bug)
        assert library, "both changes compile on their own"
        # A run without known findings tells, on its own, whether the new bug changes a reply.
        fresh = bench.folder()
        bench.validate(library, "--save", fresh)
        before, after = recorded_replies(old.saved), recorded_replies(fresh)
        if all(after.get(it, "") in ("", "timedout", reply) for it, reply in before.items()):
            return {}
        outcomes = {}
        for flags in [], ["--fail-fast"], ["--jobs", "2"], ["--seed", "2"], ["--strict"]:
            report = bench.validate(library, "--known", old.saved, *flags)
            is_excused = report["mended"] and flags != ["--strict"]
            passes = report["result"] == "pass" and not is_excused
            outcomes[" ".join(["a new bug passes with --known", *flags])] = passes
            if passes:
                bench.show(f"{old.bug} hides {new.bug}, with {flags}", report)
        return outcomes

    drawn = drawn_pairs(mutants, count)
    sample = random.Random(1).sample(mutants, min(count, len(mutants)))
    sample = [it for it in sample if all(found.get("repeats") for found in it.report["findings"])]
    for results in on_all_cores(unchanged, sample), on_all_cores(changed, drawn):
        totals = Counter(name for result in results for name in result)
        for name, total in totals.items():
            print(f"  {name}: {share(sum(it.get(name, False) for it in results), total)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dbp")
    parser.add_argument("measure", help="any of singles, pairs and known, with commas")
    parser.add_argument("sources", nargs="+", type=Path)
    parser.add_argument("--sample", type=int, default=50, help="how many pairs to draw")
    parser.add_argument("--verbose", action="store_true", help="list each report's findings")
    arguments = parser.parse_args()
    measures = set(arguments.measure.split(","))
    if not measures <= {"singles", "pairs", "known"}:
        parser.error("the measures are singles, pairs and known")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.dbp, Path(scratch), arguments.verbose)
        mutants = found_mutants(bench, [bug for it in arguments.sources for bug in bugs_of(it)])
        if "singles" in measures:
            singles(mutants)
        if "pairs" in measures:
            print("pairs")
            pairs(bench, mutants, arguments.sample)
        if "known" in measures:
            print("known findings")
            known(bench, mutants, arguments.sample)


if __name__ == "__main__":
    main()
