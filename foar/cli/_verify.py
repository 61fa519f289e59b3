"""``foar verify``: runs the workflow's verifier in a scratch folder, and prints its certificate."""

import argparse
import os
import sys
from pathlib import Path

from foar.cli._launcher import _WORKFLOW
from foar.cli._terminal import note, print_json, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", metavar="PATH", help="a handbook.html or .pdf, or a build's folder")
    add("--json", action="store_true", help="print JSON")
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
    import json
    from tempfile import TemporaryDirectory

    from foar.cli._process import output, supervised

    if os.name != "posix":
        raise ValueError("rebuilding the handbook needs Linux or macOS; on Windows, use WSL")
    for name in ("cores", "max_size", "max_minutes"):
        if (value := getattr(args, name)) is not None and value < 1:
            raise ValueError(f"--{name.replace('_', '-')} must be at least 1, not {value}")
    request = {
        "path": str(Path(args.path).absolute()),
        "name": args.path,
        "megabytes": args.max_size,
        "minutes": args.max_minutes,
        "cores": args.cores or os.cpu_count() or 1,
    }
    command = [sys.executable, "-P", str(_WORKFLOW / "workflow/verify.py"), json.dumps(request)]
    last = "it was killed"
    with TemporaryDirectory(prefix="foar-verify-", ignore_cleanup_errors=True) as scratch:
        environment = os.environ | {"PYTHONIOENCODING": "utf-8", "TMPDIR": scratch}
        with supervised(command, Path(scratch), environment) as process:
            for line in output(process):
                if line.startswith("foar: "):
                    note(line.removeprefix("foar: ").rstrip())
                else:
                    last = line.strip() or last
        if process.returncode:
            raise ValueError(f"the verifier stopped: {last}")
        answer = json.loads(Path(scratch, "answer.json").read_bytes())
    if "error" in answer:
        raise ValueError(answer["error"])
    if args.json:
        print_json(answer["certificate"])
    else:
        print("\n".join(printable(line.replace("\xa0", " ")) for line in answer["lines"]))
    return 0 if answer["certificate"]["agrees"] else 1
