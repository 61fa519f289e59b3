"""``foar handbook``: builds the handbook, and shows its progress."""

import argparse
import os
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO, Any

from foar._filter import Filter

_PACKAGE = Path(__file__).resolve().parents[1]
#: A wheel carries the workflow inside the package; a checkout has it beside the package.
_ROOT = _PACKAGE / "_handbook" if (_PACKAGE / "_handbook").is_dir() else _PACKAGE.parent
WORKFLOW = _ROOT / "workflow"

_ERASE_LINE = "\r\x1b[K"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", metavar="DIR", default=".", help="folder to build in (default: this one)")
    add("--seed", type=int, metavar="N", help="seed of the noise")
    add("--cores", type=int, metavar="N", help="jobs to run at once (default: one for each core)")
    add("--alpha", type=float, metavar="A", action="append", help="add a data sheet; repeatable")
    add("--dt", type=float, help="sample spacing of the filters given by --alpha (default: 1)")
    add("--config", metavar="FILE", help="YAML file of settings to change, or - to read them")


def run(args: argparse.Namespace) -> int:
    if os.name != "posix":
        raise ValueError("building the handbook needs Linux or macOS; on Windows, use WSL")
    if args.cores is not None and args.cores < 1:
        raise ValueError(f"--cores must be at least 1, not {args.cores}")
    cores = args.cores or os.cpu_count() or 1
    filters = _added_filters(args)
    out = Path(args.out).resolve()
    if out.exists() and not out.is_dir():
        raise ValueError(f"--out {args.out} is a file, not a folder")

    make_machinery_importable()
    from machinery import launch

    try:
        with _opened(args.config) as config_file:
            launch.build(
                out,
                cores=cores,
                on_message=_show_message,
                on_progress=_show_progress,
                config_file=config_file,
                changes={} if args.seed is None else {"seed": args.seed},
                added_filters=filters,
            )
    except launch.FailedBuild as failure:
        for line in f"error: {failure.cause}".splitlines():
            _show_message(line)
        if failure.log:
            _show_message(f"log: {failure.log}")
        return 1
    print(out / "results/handbook.html")
    return 0


def make_machinery_importable() -> None:
    """The workflow's packages are not installed under their own names."""
    if str(WORKFLOW) not in sys.path:
        sys.path.insert(0, str(WORKFLOW))


def _added_filters(args: argparse.Namespace) -> list[dict[str, Any]]:
    if args.dt is not None and not args.alpha:
        raise ValueError("--dt is the sample spacing of a filter given by --alpha; give one")
    dt = 1 if args.dt is None else args.dt
    filters = [Filter(alpha, dt) for alpha in args.alpha or ()]
    return [{"alpha": f.alpha, "dt": f.dt} for f in filters]


def _opened(config: str | None) -> AbstractContextManager[IO[bytes] | None]:
    if not config:
        return nullcontext()
    if config == "-":
        if sys.stdin is None:
            raise ValueError("cannot read the config: standard input is closed")
        return nullcontext(sys.stdin.buffer)
    try:
        return open(config, "rb")
    except OSError as error:
        raise ValueError(f"cannot read the config {config}: {error.strerror}") from None


def _show_message(message: str, end: str = "\n") -> None:
    """Unlike a note, this fails on a closed pipe, and so stops the build."""
    erase = _ERASE_LINE if sys.stderr.isatty() else ""
    print(f"{erase}foar: {message}", end=end, file=sys.stderr, flush=True)


def _show_progress(done: int, total: int) -> None:
    """On a terminal, the next line overwrites it."""
    will_be_overwritten = sys.stderr.isatty() and done < total
    _show_message(f"{done} of {total} steps done", end="" if will_be_overwritten else "\n")
