"""``foar verify``: runs the workflow's verifier in a scratch folder, and prints its certificate."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from foar.cli._launcher import WORKFLOW, make_machinery_importable
from foar.cli._terminal import note, print_json, printable

_ANSWER = "answer: "  # how the line with the verifier's answer begins
_LOG_LINES = 20  # from the end of a failed job's log, where a traceback has its cause


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", metavar="PATH", help="a handbook.html or .pdf, or a build's folder")
    add("--json", action="store_true", help="print JSON")
    add("--strict", action="store_true", help="fail also if any part was not compared")
    add("--cores", type=int, metavar="N", help="jobs to run at once (default: one for each core)")
    add("--max-size", type=int, default=100, metavar="MB", help="most to read (default: 100)")
    add(
        "--max-minutes",
        type=int,
        default=15,
        metavar="N",
        help="longest rebuild, as estimated for one core (default: 15)",
    )


def run(args: argparse.Namespace) -> int:
    if os.name != "posix":
        raise ValueError("rebuilding the handbook needs Linux or macOS; on Windows, use WSL")
    limits = {"--cores": args.cores, "--max-size": args.max_size, "--max-minutes": args.max_minutes}
    for option, value in limits.items():
        if value is not None and value < 1:
            raise ValueError(f"{option} must be at least 1, not {value}")

    answer = _ask_verifier(
        path=str(Path(args.path).absolute()),
        name=args.path,
        megabytes=args.max_size,
        minutes=args.max_minutes,
        cores=args.cores or os.cpu_count() or 1,
    )
    if "error" in answer:
        for line in answer.get("log", "").splitlines()[-_LOG_LINES:]:
            note(f"log: {line}")
        raise ValueError(answer["error"])

    certificate = answer["certificate"]
    if args.json:
        print_json(certificate)
    else:
        print("\n".join(printable(line.replace("\xa0", " ")) for line in answer["lines"]))
    passes = certificate["complete"] if args.strict else certificate["agrees"]
    return 0 if passes else 1


def _ask_verifier(**request: Any) -> dict[str, Any]:
    """Run ``workflow/verify.py``, and pass on its progress."""
    import json

    make_machinery_importable()
    from machinery import process

    answers = []
    other_lines = ["it was killed"]

    def hear(line: str) -> None:
        if line.startswith("foar: "):
            # Unlike a note, this fails on a closed pipe, and so stops the verifier.
            print(printable(line), file=sys.stderr, flush=True)
        elif line.startswith(_ANSWER):
            answers.append(line.removeprefix(_ANSWER))
        elif line.strip():
            other_lines.append(line.strip())

    command = [sys.executable, "-P", str(WORKFLOW / "verify.py"), json.dumps(request)]
    if process.run(command, on_line=hear) != 0:
        raise ValueError(f"the verifier stopped: {other_lines[-1]}")
    return json.loads(answers[-1])
