#!/usr/bin/env python3
"""Measures session-extract beside MPICH and SimGrid, and against itself on larger inputs.

Prints the tables of docs/performance.md. The sides of a comparison take turns, so that a busy machine slows both alike.
"""

import argparse
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CORPUS = ROOT / "corpus"
SECONDS_PER_COMMAND = 600

Command = list[str]


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    @staticmethod
    def median(costs: Sequence["Cost"]) -> "Cost":
        return Cost(
            statistics.median(cost.seconds for cost in costs),
            statistics.median(cost.cpu_seconds for cost in costs),
            statistics.median(cost.megabytes for cost in costs),
        )

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


@dataclass(frozen=True)
class Side:
    """Commands that run one after the other. Any other exit code of the last means that it did not do the work."""

    commands: list[Command]
    exit_codes: Sequence[int] = (0,)


@dataclass(frozen=True)
class Program:
    """A program of the corpus, with the settings in its comments."""

    files: list[str]
    settings: dict[str, str]

    @staticmethod
    def load(path: Path) -> "Program":
        files = sorted(path.glob("*.c")) if path.is_dir() else [path]
        lines = [line[3:] for file in files for line in file.read_text().splitlines() if line.startswith("// ")]
        return Program([str(file) for file in files], dict(line.split(": ", 1) for line in lines if ": " in line))

    @property
    def count(self) -> int:
        options = shlex.split(self.settings["options"])
        return int(options[options.index("-n") + 1])


class Bench:
    def __init__(self, tool: str, rounds: int, scratch: Path) -> None:
        self.tool = tool
        self.rounds = rounds
        self.scratch = scratch

    def measure(self, side: Side) -> Cost:
        cpu_seconds = megabytes = 0.0
        log = self.scratch / "log"
        start = time.perf_counter()
        for command in side.commands:
            with log.open("wb") as output:
                limited = ["timeout", str(SECONDS_PER_COMMAND), *command]
                child = subprocess.Popen(limited, cwd=self.scratch, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
                _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode not in (side.exit_codes if command is side.commands[-1] else (0,)):
                sys.exit(f"{shlex.join(command)} exited with {child.returncode}:\n{log.read_text(errors='replace')[-2000:]}")
            cpu_seconds += usage.ru_utime + usage.ru_stime
            megabytes = max(megabytes, usage.ru_maxrss / 1024)
        return Cost(time.perf_counter() - start, cpu_seconds, megabytes)

    def compare(self, first: Side, second: Side) -> tuple[Cost, Cost]:
        pairs = [(self.measure(first), self.measure(second)) for _ in range(self.rounds)]
        return Cost.median([pair[0] for pair in pairs]), Cost.median([pair[1] for pair in pairs])

    def check(self, files: list[str], count: int, exit_codes: Sequence[int] = (0,)) -> Side:
        return Side([[self.tool, *files, "-n", str(count), "--timeout", "0"]], exit_codes)

    def simulation(self, files: list[str], count: int, *options: str) -> tuple[Command, Command]:
        """SimGrid's commands to compile and to run, on a cluster with a host for each process."""
        platform = self.write(
            f"cluster{count}.xml",
            '<?xml version="1.0"?>\n<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">\n<platform version="4.1">\n'
            f'<cluster id="c" prefix="h" suffix="" radical="0-{count - 1}" speed="1Gf" bw="1GBps" lat="1us"/>\n</platform>\n',
        )
        return (
            ["smpicc", "-O2", *files, "-lm", "-o", "simulated"],
            ["smpirun", *options, "-np", str(count), "-platform", platform, "./simulated"],
        )

    def write(self, name: str, text: str) -> str:
        (self.scratch / name).write_text(text)
        return name


def table(titles: tuple[str, str], rows: Iterable[tuple[str, tuple[Cost, Cost]]]) -> None:
    print(f"| case | {titles[0]} | {titles[1]} | time | CPU time | memory |\n|---|--:|--:|--:|--:|--:|")
    for name, (a, b) in rows:
        ratios = (a.seconds / b.seconds, a.cpu_seconds / b.cpu_seconds, a.megabytes / b.megabytes)
        print(f"| {name} | {a} | {b} | " + " | ".join(f"{ratio:.3g}" for ratio in ratios) + " |", flush=True)
    print()


def over_programs(pairs: Sequence[tuple[Cost, Cost]]) -> tuple[Cost, Cost]:
    return Cost.median([pair[0] for pair in pairs]), Cost.median([pair[1] for pair in pairs])


def one_run(bench: Bench) -> None:
    """The whole answer, beside compiling a program and running it once."""
    ring = Program.load(CORPUS / "basics/token_ring")
    mpich = Side([["mpicc", "-O2", *ring.files, "-o", "real"], ["mpiexec", "-n", "2", "./real"]])
    reports = [Program.load(path) for path in sorted((CORPUS / "reports").iterdir())]

    # Half of these are faulty, and SimGrid ends in many ways when it meets a fault.
    any_end = [code for code in range(-64, 256) if code not in (124, 127)]
    pairs = [
        bench.compare(bench.check(each.files, each.count, (0, 1)), Side([*bench.simulation(each.files, each.count)], any_end))
        for each in reports
    ]
    table(
        ("session-extract", "compile and run"),
        [
            (f"`token_ring` for N = {ring.count}; MPICH on 2", bench.compare(bench.check(ring.files, ring.count), mpich)),
            (f"median of the {len(reports)} in `corpus/reports`; SimGrid", over_programs(pairs)),
        ],
    )


def many_processes(bench: Bench) -> None:
    """The whole answer, beside one SimGrid run of a program that is already compiled."""

    def row(name: str, count: int) -> tuple[str, tuple[Cost, Cost]]:
        files = Program.load(CORPUS / f"{name}.c").files
        # These have no globals. A copy of the program for each process would be slower, and exceeds Linux's limit on mappings.
        build, run = bench.simulation(files, count, "-no-privatize")
        bench.measure(Side([build]))
        return f"`{Path(name).name}`, N = {count:,}", bench.compare(bench.check(files, count), Side([run]))

    table(("session-extract", "`smpirun`"), (row(*case) for case in [("basics/ring_nonblocking", 10_000), ("sizes/butterfly", 8192)]))


def proved(bench: Bench) -> None:
    """A million processes beside a hundred, where a proof covers both."""
    programs = {path.stem: Program.load(path) for group in ("basics", "sizes") for path in sorted((CORPUS / group).iterdir())}
    pairs = {
        name: bench.compare(bench.check(each.files, 1_000_000), bench.check(each.files, 100))
        for name, each in programs.items()
        if each.settings.get("proved") == "yes" and each.settings["safe"].split(" step")[0].endswith("..")
    }
    worst = max(pairs, key=lambda name: pairs[name][0].cpu_seconds / pairs[name][1].cpu_seconds)
    table(
        ("N = 1,000,000", "N = 100"),
        [(f"median of {len(pairs)} programs", over_programs([*pairs.values()])), (f"the worst, `{worst}`", pairs[worst])],
    )


def program(functions: str, statements: str) -> str:
    return f"""#include <mpi.h>
{functions}
int main(int argc, char **argv)
{{
    int rank, size;
    double out = 0, in = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
{statements}
    MPI_Finalize();
    return 0;
}}
"""


def exchange(to: str, source: str, tag: int = 0) -> str:
    return f"MPI_Sendrecv(&out, 1, MPI_DOUBLE, {to}, {tag}, &in, 1, MPI_DOUBLE, {source}, {tag}, MPI_COMM_WORLD, MPI_STATUS_IGNORE);\n"


def shift(tag: int) -> str:
    return exchange("(rank + 1) % size", "(rank + size - 1) % size", tag)


def step(i: int) -> str:
    """A function of nine lines; its call makes ten."""
    return f"""double step{i}(double x, int n)
{{
    for (int k = 0; k < n; k++) {{
        if (x > {i})
            x = x / 2 + k;
    }}
    return x + {i};
}}

"""


def computation(lines: int) -> str:
    """Functions of ten lines, all called, and one exchange."""
    steps = range(lines // 10)
    return program("".join(map(step, steps)), "".join(f"out = step{i}(out, argc);\n" for i in steps) + shift(0))


def module(index: int, lines: int) -> str:
    """A file of computation, with one function that calls it all and then reduces."""
    steps = range(index * lines // 10, (index + 1) * lines // 10)
    calls = "".join(f"    x = step{i}(x, n);\n" for i in steps)
    reduce = "    MPI_Allreduce(MPI_IN_PLACE, &x, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);\n"
    return f"#include <mpi.h>\n{''.join(map(step, steps))}double part{index}(double x, int n)\n{{\n{calls}{reduce}    return x;\n}}\n"


def communication(lines: int) -> str:
    return program("", "".join(shift(tag) if tag % 2 else "MPI_Bcast(&out, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);\n" for tag in range(lines)))


def growth(bench: Bench) -> None:
    """Ten times the work beside the work."""

    def lines(what: str, source: Callable[[int], str], few: int) -> tuple[str, tuple[Cost, Cost]]:
        large, small = (bench.check([bench.write(f"lines{n}.c", source(n))], 8) for n in (10 * few, few))
        return f"{few:,} lines of {what}", bench.compare(large, small)

    def messages(count: int) -> tuple[str, tuple[Cost, Cost]]:
        # No proof covers partners by xor, so each message is simulated.
        file = bench.write("messages.c", program("", f"for (int k = 1; k <= 15; k++) {exchange('rank ^ k', 'rank ^ k')}"))
        return f"{15 * count:,} simulated messages", bench.compare(bench.check([file], 10 * count), bench.check([file], count))

    def files(few: int, size: int) -> tuple[str, tuple[Cost, Cost]]:
        def project(count: int) -> Side:
            parts = [bench.write(f"part{i}.c", module(i, size)) for i in range(count)]
            declarations = "".join(f"double part{i}(double x, int n);\n" for i in range(count))
            calls = "".join(f"out = part{i}(out, argc);\n" for i in range(count))
            # The largest may be 'bounded', which is an answer too.
            return bench.check([bench.write(f"parts{count}.c", program(declarations, calls)), *parts], 8, (0, 3))

        return f"{few} files of {size} lines, all called", bench.compare(project(10 * few), project(few))

    rows = [lines("computation", computation, 10_000), lines("MPI calls", communication, 200), messages(1024)]
    rows += [files(20, 500), files(200, 500)]
    table(("ten times that", "that"), rows)


def main() -> None:
    parts = {part.__name__: part for part in (one_run, many_processes, proved, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="measure just this part")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each side, of which the median counts")
    parser.add_argument("--tool", type=Path, default=ROOT / "session-extract")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(str(options.tool.resolve()), options.rounds, Path(scratch))
        # The launcher builds the tool on first use, which must not be measured.
        bench.measure(Side([[bench.tool, "--version"]]))
        for name in options.only or parts:
            print(f"{name}: {parts[name].__doc__}\n", flush=True)
            parts[name](bench)


if __name__ == "__main__":
    main()
