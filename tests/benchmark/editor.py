#!/usr/bin/env python3
"""Measures how soon the language server shows a fault that was just typed, beside a cold check of the same project.

The fault is a barrier that only rank 0 calls. The files on disk are not changed. The two sides take turns.
"""

import argparse
import json
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
FAULT = "{ int me_; MPI_Comm_rank(MPI_COMM_WORLD, &me_); if (me_ == 0) MPI_Barrier(MPI_COMM_WORLD); }\n"

Message = dict[str, Any]


class Editor:
    def __init__(self, command: list[str], project: Path) -> None:
        self.server = subprocess.Popen(command, cwd=project, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.send({"id": 1, "method": "initialize", "params": {}})

    def send(self, message: Message) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def until_checked(self, is_wanted: Callable[[Message], bool]) -> float | None:
        """Reads up to the end of a check, and gives the moment at which a wanted diagnostic first came."""
        assert self.server.stdout
        shown = None
        while True:
            length = int(self.server.stdout.readline().split()[1])
            message = json.loads(self.server.stdout.read(2 + length))
            if message.get("method") == "window/logMessage":
                return shown
            if shown is None and any(map(is_wanted, message.get("params", {}).get("diagnostics", []))):
                shown = time.perf_counter()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path, help="a directory whose session-extract.toml names the files")
    parser.add_argument("place", help="FILE:LINE of a statement that all ranks reach")
    parser.add_argument("-n", default="4", help="the process count")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each side, of which the median counts")
    parser.add_argument("--tool", type=Path, default=ROOT / "session-extract")
    options = parser.parse_args()
    tool = str(options.tool.resolve())
    name, number = options.place.rsplit(":", 1)
    file, line = (options.project / name).resolve(), int(number) - 1
    lines = file.read_text(errors="replace").splitlines(keepends=True)
    document = {"uri": file.as_uri()}

    def is_the_fault(diagnostic: Message) -> bool:
        places = [diagnostic, *(related["location"] for related in diagnostic["relatedInformation"])]
        return any(place["range"]["start"]["line"] == line for place in places)

    def change(text: str) -> None:
        editor.send({"method": "textDocument/didChange", "params": {"textDocument": document, "contentChanges": [{"text": text}]}})

    editor = Editor([tool, "lsp", "-n", options.n, "--timeout", "0"], options.project)
    editor.send({"method": "textDocument/didOpen", "params": {"textDocument": {**document, "text": "".join(lines)}}})
    editor.until_checked(is_the_fault)
    cold, warm = [], []
    for _ in range(options.rounds):
        start = time.perf_counter()
        check = subprocess.run([tool, "-n", options.n, "--timeout", "0"], cwd=options.project, capture_output=True, text=True)
        cold.append(time.perf_counter() - start)
        if check.returncode not in (0, 1, 3):
            raise SystemExit(check.stderr)

        start = time.perf_counter()
        change("".join([*lines[:line], FAULT, *lines[line:]]))
        shown = editor.until_checked(is_the_fault)
        if shown is None:
            raise SystemExit("the fault was not shown")
        warm.append(shown - start)
        change("".join(lines))
        editor.until_checked(is_the_fault)

    editor.server.communicate()
    after, whole = statistics.median(warm), statistics.median(cold)
    print(f"after an edit {after:.2f} s, cold {whole:.2f} s, ratio {after / whole:.3f}")


if __name__ == "__main__":
    main()
